#pragma once

#include <string>
#include <vector>

#include "base/ids.hpp"
#include "base/lists.hpp"

// Amounts, lists and names as sentences show them.
namespace dapac {

std::string size_text(std::uint64_t bytes);
std::string duration_text(Micros duration);
/// `930 s, the default`.
inline std::string timeout_text(Micros timeout, bool is_default) {
  return duration_text(timeout) + (is_default ? ", the default" : "");
}
/// `1 row`, `4,000 rows`.
std::string count_text(std::uint64_t count, std::string_view one, std::string_view many = {});
/// `42 s`, `5 min` or `3 h 20 min`.
std::string wait_text(std::chrono::seconds wait);
/// `4.97/s`, or `30/min` for less than one a second.
std::string frequency_text(double per_second);
std::string percent_text(double proportion);
std::string joined(const std::vector<std::string>& parts, std::string_view separator = ", ");
/// `a, b and c`.
std::string listed(std::vector<std::string> parts);
/// In quotes, and cut short if it is very long.
std::string in_quotes(std::string_view text);

}  // namespace dapac
