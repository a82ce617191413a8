#include <cstdlib>

#include "cli/input/scenario/scenario_reader.hpp"
#include "simulator/runner/run.hpp"
#include "simulator/scenario/memory.hpp"

using namespace dapac;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  auto text = text_of({data, size});
  std::vector<std::string> overrides;
  if (const auto at = text.find("\n--set "); at != std::string_view::npos) {
    overrides.emplace_back(text.substr(at + 7));
    text = text.substr(0, at);
  }
  try {
    auto scenario = read_scenario(decode_source("fuzz.yaml", text),
                                  {std::nullopt, FileLookup::shipped().held}, overrides, 20);
    // What the reader accepts must run without a failure or a wrong decoding.
    for (auto& step : scenario.steps) {
      if (auto* crowd = std::get_if<Crowd>(&step.action)) {
        crowd->size = std::min<std::size_t>(crowd->size, 2);
        crowd->repeats = std::min<std::size_t>(crowd->repeats, 2);
      }
      if (auto* named = std::get_if<Retrieve>(&step.action)) {
        named->repeats = std::min<std::size_t>(named->repeats, 2);
      }
    }
    scenario.observers.clear();
    if (estimate_memory(scenario).total() > 900'000) {
      return 0;
    }
    for (const auto& failure : run_scenario(scenario, {}).failures) {
      if (failure.find(" failed: ") != std::string::npos ||
          failure.find("unlike the stored") != std::string::npos) {
        std::abort();
      }
    }
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}
