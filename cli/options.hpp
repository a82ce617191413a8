#pragma once

#include <fmt/format.h>

#include <filesystem>

#include "base/input_error.hpp"
#include "cli/commands.hpp"
#include "cli/input/text/quantities.hpp"
#include "simulator/cluster/peer_network.hpp"

namespace dapac {

/// A mistake on the command line.
[[noreturn]] void refuse_usage(std::string_view cause);
template <class... Parts>
[[noreturn]] void refuse_usage(fmt::format_string<Parts...> pattern, Parts&&... parts) {
  refuse_usage(fmt::format(pattern, std::forward<Parts>(parts)...));
}

/// Runs a parser that throws `BadValue`, and blames the option for it.
template <class Parse, class... More>
auto parse_option(std::string_view option, std::string_view text, Parse parse, More... more) {
  try {
    return parse(text, more...);
  } catch (const BadValue& error) {
    refuse_usage(std::string(option) + ": " + error.what());
  }
}

template <Id T>
T keyword_option(std::string_view option, std::string_view text, std::string_view what) {
  return parse_option(option, text,
                      [&](std::string_view word) { return parse_keyword<T>(what, word); });
}

std::vector<std::string> split_at_commas(const std::string& text);
std::uint64_t memory_limit(const Option& max_memory);
/// `HOST:PORT`, with brackets around an IPv6 address.
Address address_option(std::string_view option, const std::string& text, std::uint16_t least_port);
/// Replaces each folder by the scenario files in it, in order of name.
std::vector<std::filesystem::path> scenario_files(const Arguments& paths);

}  // namespace dapac
