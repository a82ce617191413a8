#include "simulator/audit/rate_formula.hpp"

#include <fmt/format.h>

#include <numeric>

#include "base/text/wording.hpp"

namespace dapac {

std::string rate_formula(std::size_t chunks, const RowsByPower& rows_by_power) {
  auto common = chunks;
  for (const auto& [power, rows] : rows_by_power) common = std::gcd(common, rows);

  std::vector<std::string> terms;
  for (const auto& [power, rows] : rows_by_power) {
    auto& term =
        terms.emplace_back(rows == common && power > 0 ? "" : std::to_string(rows / common));
    if (power > 0) term += "K";
    if (power > 1) term += fmt::format("^{}", power);
  }
  const auto download = joined(terms, " + ");
  chunks /= common;
  if (download == "1") return std::to_string(chunks);
  const bool is_one_factor = download == "K" || download.find('K') == std::string::npos;
  return fmt::format("{}/{}", chunks, is_one_factor ? download : "(" + download + ")");
}

std::string rate_formula(const Scheme& scheme) {
  // A server gets a row for each choice of the values that its group fixes and it does not check.
  RowsByPower rows_by_power;
  for (const auto& group : scheme.groups()) {
    for (const auto& ask : group.asks) {
      ++rows_by_power[members(group.fixed - scheme.known_to(only(ask.server))).size()];
    }
    if (group.guard_rows != ServerSet{}) rows_by_power[0] += members(group.guard_rows).size();
  }
  return rate_formula(scheme.chunk_count(), rows_by_power);
}

}  // namespace dapac
