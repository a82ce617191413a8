#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace dapac {

enum class Tone : std::uint8_t { plain, strong, faint, good, bad, warning };

struct Cell {
  Cell(std::string content, Tone colour = Tone::plain) : text(std::move(content)), tone(colour) {}
  Cell(const char* content, Tone colour = Tone::plain) : text(content), tone(colour) {}

  std::string text;
  Tone tone;
};

using Cells = std::vector<Cell>;

inline Cells heading(std::initializer_list<const char*> titles) {
  Cells cells;
  for (const auto* title : titles) cells.emplace_back(title, Tone::faint);
  return cells;
}

/// Builds text for a terminal. All that passes through it is made printable.
class Terminal {
 public:
  explicit Terminal(bool colour) : colour_(colour) {}

  void line(const Cells& cells = {});
  /// Each line of `text`, after the indent.
  void lines(std::string_view text, const std::string& indent);
  /// A blank line, and then a title with what follows it.
  void section(std::string_view title, std::string_view rest = {});
  /// Breaks at spaces to fit the usual width.
  void paragraph(std::string_view text, Tone tone = Tone::plain, const std::string& indent = "");
  /// Indents the rows and aligns their columns. A row's last cell does not widen its column.
  void table(const std::vector<Cells>& rows);

  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  void append(const Cell& cell);

  bool colour_;
  std::string text_;
};

}  // namespace dapac
