#include "base/text/wording.hpp"

#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <span>

#include "base/text/units.hpp"

namespace dapac {
namespace {

constexpr std::size_t binary_size_units = 5;
constexpr std::size_t shown_time_units = 5;
constexpr std::size_t most_quoted_letters = 60;

/// In the largest unit that the amount fills, to three or four digits.
std::string scaled_text(std::uint64_t amount, std::span<const Unit> units) {
  auto unit = units.front();
  for (const auto& larger : units) {
    if (amount >= larger.worth) unit = larger;
  }
  const auto scaled = static_cast<double>(amount) / static_cast<double>(unit.worth);
  return scaled >= 100 ? fmt::format("{:.0f} {}", scaled, unit.name)
                       : fmt::format("{:.3g} {}", scaled, unit.name);
}

}  // namespace

std::string size_text(std::uint64_t bytes) {
  return scaled_text(bytes, std::span(size_units).first(binary_size_units));
}

std::string duration_text(Micros duration) {
  return scaled_text(static_cast<std::uint64_t>(duration.count()),
                     std::span(time_units).first(shown_time_units));
}

std::string count_text(std::uint64_t count, std::string_view one, std::string_view many) {
  auto text = std::to_string(count);
  for (auto at = text.size(); at > 3; at -= 3) text.insert(at - 3, ",");
  if (one.empty()) return text;
  if (count == 1) return fmt::format("{} {}", text, one);
  return many.empty() ? fmt::format("{} {}s", text, one) : fmt::format("{} {}", text, many);
}

std::string frequency_text(double per_second) {
  if (per_second >= 100) {
    return count_text(static_cast<std::uint64_t>(std::round(per_second)), "") + "/s";
  }
  if (per_second >= 1 || per_second == 0) return fmt::format("{:.3g}/s", per_second);
  return per_second * 60 >= 1 ? fmt::format("{:.3g}/min", per_second * 60)
                              : fmt::format("{:.3g}/h", per_second * 3600);
}

std::string percent_text(double proportion) { return fmt::format("{:.1f}%", 100 * proportion); }

std::string joined(const std::vector<std::string>& parts, std::string_view separator) {
  return fmt::to_string(fmt::join(parts, separator));
}

std::string listed(std::vector<std::string> parts) {
  if (parts.size() < 2) return joined(parts);
  const auto last = std::move(parts.back());
  parts.pop_back();
  return joined(parts) + " and " + last;
}

std::string in_quotes(std::string_view text) {
  return fmt::format(
      "'{:.{}}{}'", text, most_quoted_letters,
      fmt::formatted_size("{:.{}}", text, most_quoted_letters) < text.size() ? "..." : "");
}

std::string wait_text(std::chrono::seconds wait) {
  const auto minutes = std::chrono::ceil<std::chrono::minutes>(wait).count();
  if (minutes <= 2) return fmt::format("{} s", wait.count());
  return minutes < 60 ? fmt::format("{} min", minutes)
                      : fmt::format("{} h {} min", minutes / 60, minutes % 60);
}

}  // namespace dapac
