#include "base/text/terminal.hpp"

#include <array>
#include <sstream>

#include "base/text/printable.hpp"

namespace dapac {
namespace {

constexpr std::size_t usual_width = 80;

std::size_t width_of(std::string_view text) { return display_width(printable(text)); }

}  // namespace

void Terminal::append(const Cell& cell) {
  constexpr std::array codes{"0", "1", "2", "32", "1;31", "33"};
  const bool painted = colour_ && cell.tone != Tone::plain;
  if (painted) text_ += std::string("\x1b[") + codes.at(static_cast<std::size_t>(cell.tone)) + "m";
  text_ += printable(cell.text);
  if (painted) text_ += "\x1b[0m";
}

void Terminal::line(const Cells& cells) {
  for (const auto& cell : cells) append(cell);
  text_ += '\n';
}

void Terminal::lines(std::string_view text, const std::string& indent) {
  std::istringstream all{std::string(text)};
  for (std::string one; std::getline(all, one);) line({indent + one});
}

void Terminal::section(std::string_view title, std::string_view rest) {
  line();
  line({{std::string(title), Tone::strong}, std::string(rest)});
}

void Terminal::paragraph(std::string_view text, Tone tone, const std::string& indent) {
  std::istringstream words{std::string(text)};
  std::string current;
  for (std::string word; words >> word;) {
    if (!current.empty() && width_of(current) + 1 + width_of(word) > usual_width) {
      line({{std::move(current), tone}});
      current.clear();
    }
    current += current.empty() ? indent + word : " " + word;
  }
  if (!current.empty()) line({{current, tone}});
}

void Terminal::table(const std::vector<Cells>& rows) {
  std::vector<std::size_t> widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t at = 0; at + 1 < row.size(); ++at) {
      widths[at] = std::max(widths[at], width_of(row[at].text));
    }
  }
  for (const auto& row : rows) {
    for (std::size_t at = 0; at < row.size(); ++at) {
      text_.append(2 + (at == 0 ? 0 : widths[at - 1] - width_of(row[at - 1].text)), ' ');
      append(row[at]);
    }
    text_ += '\n';
  }
}

}  // namespace dapac
