#include "base/text/printable.hpp"

#include <fmt/format.h>

#include <boost/locale/utf.hpp>

namespace dapac {
namespace {

using Utf8 = boost::locale::utf::utf_traits<char>;

bool is_control(char32_t code) {
  const bool reorders_text =
      (code >= 0x202A && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
  const bool breaks_the_line = code == 0x2028 || code == 0x2029;
  return code < 0x20 || breaks_the_line || (code >= 0x7F && code < 0xA0) || reorders_text ||
         code == 0xFFFE || code == 0xFFFF;
}

}  // namespace

std::string printable(std::string_view text) {
  std::string safe;
  for (const auto* next = text.begin(); next != text.end();) {
    const auto* start = next;
    const auto code = Utf8::decode(next, text.end());
    if (!boost::locale::utf::is_valid_codepoint(code)) {
      safe += fmt::format("\\x{:02x}", static_cast<unsigned char>(*start));
      next = start + 1;
    } else if (is_control(code)) {
      safe += fmt::format("\\u{:04x}", code);
    } else {
      safe.append(start, next);
    }
  }
  return safe;
}

std::size_t display_width(std::string_view text) {
  // fmt pads by display width, so the padding that it adds gives the width away.
  const auto field = 2 * text.size();
  return text.size() + field - fmt::formatted_size("{:<{}}", text, field);
}

bool is_utf8(std::string_view text) {
  for (const auto* next = text.begin(); next != text.end();) {
    if (!boost::locale::utf::is_valid_codepoint(Utf8::decode(next, text.end()))) return false;
  }
  return true;
}

}  // namespace dapac
