#pragma once

#include <fmt/format.h>

#include <filesystem>
#include <optional>
#include <string>

#include "base/input_error.hpp"

namespace dapac {

constexpr std::size_t max_scenario_bytes = std::size_t{4} << 20;

/// A scenario's text, or a `--set` option's, as UTF-8 with LF line ends.
struct Source {
  std::string name;
  std::string text;
  /// Whether its bytes were not Unicode, and were taken for Windows-1252.
  bool is_guessed = false;

  /// If so, a sentence that says it and shows a word that it decided.
  [[nodiscard]] std::optional<std::string> assumed_encoding() const;
};

/// Takes UTF-8, UTF-16, UTF-32 or Windows-1252, with any line ends.
Source decode_source(std::string name, std::string_view bytes);
Source load_source(const std::filesystem::path& path, std::size_t most_bytes = max_scenario_bytes);

struct Place {
  const Source* source = nullptr;
  std::size_t offset = 0;

  [[nodiscard]] std::size_t line() const;
  /// `file:line:column`.
  [[nodiscard]] std::string text() const;
  /// Throws an `InputError` that shows the line and points at the place.
  [[noreturn]] void fail(std::string_view cause) const;
  template <class... Parts>
  [[noreturn]] void fail(fmt::format_string<Parts...> pattern, Parts&&... parts) const {
    fail(fmt::format(pattern, std::forward<Parts>(parts)...));
  }
};

}  // namespace dapac
