#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "base/json.hpp"
#include "cli/input/scenario/scenario_reader.hpp"
#include "simulator/runner/run.hpp"
#include "tests/support/world.hpp"

namespace dapac {

/// A scenario whose attributes are a1, a2, … with the values 1, 2, …
inline Scenario scenario_of(const Sizes& sizes, const std::string& rest) {
  std::string text = "message_size: 120\nattributes:\n";
  for (std::size_t at = 0; at < sizes.size(); ++at) {
    text += fmt::format("  a{}: {}\n", at + 1, sizes[at]);
  }
  return read_scenario({"test.yaml", text + rest}, FileLookup::shipped());
}

inline RunResult run_of(const Scenario& scenario, std::uint64_t seed = 1) {
  return run_scenario(scenario, {.seed = as<Seed>(seed)});
}

inline std::vector<Json> trace_of(const Scenario& scenario, std::uint64_t seed = 1) {
  std::vector<Json> events;
  run_scenario(scenario, {.seed = as<Seed>(seed),
                          .trace = TraceRequest{TraceLevel::full, [&](std::string_view line) {
                                                  events.push_back(Json::parse(line));
                                                }}});
  return events;
}

inline bool mentions(const std::vector<std::string>& sentences, std::string_view words) {
  return std::ranges::any_of(
      sentences, [&](const std::string& one) { return one.find(words) != std::string::npos; });
}

/// The policy of all 1s, with its last `differing` values changed to 2.
inline std::string policy_differing_in(std::size_t n, std::size_t differing) {
  std::vector<int> values(n, 1);
  std::fill(values.end() - static_cast<std::ptrdiff_t>(differing), values.end(), 2);
  return fmt::format("[{}]", fmt::join(values, ", "));
}

}  // namespace dapac
