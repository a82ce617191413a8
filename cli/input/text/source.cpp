#include "cli/input/text/source.hpp"

#include <algorithm>
#include <array>
#include <boost/algorithm/string/replace.hpp>
#include <fstream>

#include <fmt/format.h>
#include <iconv.h>

#include "base/text/printable.hpp"
#include "base/text/wording.hpp"
#include "cli/input/text/pipes.hpp"

namespace dapac {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t most_shown_bytes = 80;

bool starts_a_character(char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) != 0x80U; }

/// Western text has its few accented letters apart. Long runs of them are another code page, and
/// one that reads as UTF-8 means a UTF-8 file with a stray byte.
bool looks_western(std::string_view bytes) {
  constexpr std::size_t longest_run = 3;
  const auto is_high = [](char byte) { return static_cast<unsigned char>(byte) >= 0x80U; };
  for (const auto* end = bytes.begin(); end != bytes.end();) {
    const auto* start = std::find_if(end, bytes.end(), is_high);
    end = std::find_if_not(start, bytes.end(), is_high);
    const std::string_view run(start, end);
    if (run.size() > longest_run || (!run.empty() && is_utf8(run))) return false;
  }
  return true;
}

const char* encoding_of(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE"sv)) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF"sv)) return "UTF-16BE";
  // Without a mark, UTF-16 shows in the zero half of the first character.
  if (bytes.size() >= 2 && (bytes[0] == 0) != (bytes[1] == 0)) {
    return bytes[0] == 0 ? "UTF-16BE" : "UTF-16LE";
  }
  return !is_utf8(bytes) && looks_western(bytes) ? "WINDOWS-1252" : "UTF-8";
}

/// Converts as much as it can, and says whether that was all.
bool convert(const char* encoding, std::string bytes, std::string& text) {
  auto* const converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return false;
  // The worst case is Windows-1252, one byte of which can take three in UTF-8.
  text.resize(3 * bytes.size());
  auto* in = bytes.data();
  auto* out = text.data();
  auto in_left = bytes.size();
  auto out_left = text.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  text.resize(text.size() - out_left);
  return in_left == 0 && is_utf8(text);
}

std::size_t line_start(std::string_view text, std::size_t offset) {
  // On the first line `rfind` gives npos, and adding 1 wraps that to 0.
  return text.substr(0, offset).rfind('\n') + 1;
}

}  // namespace

Source decode_source(std::string name, std::string_view bytes) {
  if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xD0\xCF\x11\xE0")) {
    throw InputError(printable(name) +
                     ": this is a workbook (.xlsx, .xls or .ods) or another archive, and not text; "
                     "in Excel, use File > Save As and choose \"CSV UTF-8\"");
  }
  const auto* encoding = encoding_of(bytes);
  std::string text;
  const bool whole = convert(encoding, std::string(bytes), text);
  constexpr auto mark = "\xEF\xBB\xBF"sv;
  while (text.starts_with(mark)) text.erase(0, mark.size());
  boost::replace_all(text, "\r\n", "\n");
  std::ranges::replace(text, '\r', '\n');
  Source source{std::move(name), std::move(text), encoding == "WINDOWS-1252"sv};
  // The text ends where the conversion stopped, so its end is the place of the bad byte.
  if (!whole) {
    Place{&source, source.text.size()}.fail("this is not valid {}; save the file as UTF-8",
                                            encoding);
  }
  const auto control = std::ranges::find_if(source.text, [](char byte) {
    return static_cast<unsigned char>(byte) < ' ' && byte != '\n' && byte != '\t';
  });
  if (control != source.text.end()) {
    Place{&source, static_cast<std::size_t>(control - source.text.begin())}.fail(
        "a control character; the file must be plain text");
  }
  return source;
}

std::optional<std::string> Source::assumed_encoding() const {
  if (!is_guessed) return std::nullopt;
  constexpr std::string_view breaks = " \t\n,;|\"[]{}:";
  const auto letter =
      static_cast<std::size_t>(std::ranges::find_if_not(text, starts_a_character) - text.begin());
  const auto start = text.find_last_of(breaks, letter) + 1;
  return fmt::format(
      "Encoding: {} is not Unicode, so it was read as Windows-1252, which gives {}. If that is "
      "wrong, save it as UTF-8.",
      std::filesystem::path(name).filename().string(),
      in_quotes(text.substr(start, text.find_first_of(breaks, letter) - start)));
}

Source load_source(const std::filesystem::path& path, std::size_t most_bytes) {
  const auto refuse = [&](std::string_view cause) {
    return InputError(fmt::format("{}: {}", printable(path.string()), cause));
  };
  std::ifstream file(rereadable(path, most_bytes), std::ios::binary);
  std::string bytes;
  std::array<char, 65536> block{};
  while (file && bytes.size() <= most_bytes) {
    file.read(block.data(), block.size());
    bytes.append(block.data(), static_cast<std::size_t>(file.gcount()));
  }
  if (bytes.size() > most_bytes) {
    throw refuse(fmt::format("a file may be at most {} MiB", most_bytes >> 20));
  }
  if (!file.eof()) throw refuse("cannot read it: " + std::generic_category().message(errno));
  return decode_source(is_standard_input(path) ? "/dev/stdin" : path.string(), bytes);
}

std::size_t Place::line() const {
  return static_cast<std::size_t>(
             std::ranges::count(std::string_view(source->text).substr(0, offset), '\n')) +
         1;
}

std::string Place::text() const {
  const auto before = std::string_view(source->text).substr(0, offset);
  return fmt::format(
      "{}:{}:{}", printable(source->name), line(),
      std::ranges::count_if(before.substr(line_start(before, offset)), starts_a_character) + 1);
}

void Place::fail(std::string_view cause) const {
  const std::string_view all = source->text;
  const auto at = std::min(offset, all.size());
  auto from = std::max(line_start(all, at), at - std::min(at, most_shown_bytes));
  auto to = std::min({all.find('\n', at), all.size(), at + most_shown_bytes});
  while (from < at && !starts_a_character(all[from])) ++from;
  while (to < all.size() && !starts_a_character(all[to])) ++to;
  const auto show = [&](std::size_t start, std::size_t end) {
    std::string part(all.substr(start, end - start));
    std::ranges::replace(part, '\t', ' ');
    return printable(part);
  };
  throw InputError(fmt::format("{}: {}\n  {}\n  {}^", text(), printable(cause), show(from, to),
                               std::string(display_width(show(from, at)), ' ')));
}

}  // namespace dapac
