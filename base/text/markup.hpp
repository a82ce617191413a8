#pragma once

#include <fmt/format.h>

#include <concepts>
#include <string>

#include "base/text/printable.hpp"

namespace dapac {

/// HTML, SVG or XML. Text becomes markup only through `markup`, which escapes it.
struct Markup {
  std::string source;

  Markup& operator+=(const Markup& more) {
    source += more.source;
    return *this;
  }
};

inline std::string escaped(std::string_view text) {
  std::string safe;
  for (const char next : printable(text)) {
    const bool special = std::string_view("<>&\"'").find(next) != std::string_view::npos;
    safe += special ? fmt::format("&#{};", static_cast<int>(next)) : std::string(1, next);
  }
  return safe;
}

inline const std::string& escaped(const Markup& already) { return already.source; }
inline std::string escaped(double coordinate) { return fmt::format("{:.1f}", coordinate); }
std::string escaped(std::integral auto number) { return std::to_string(number); }

/// Fills each `{}` of a literal pattern.
template <class... Parts>
Markup markup(const char* pattern, const Parts&... parts) {
  return {fmt::format(fmt::runtime(pattern), escaped(parts)...)};
}

}  // namespace dapac
