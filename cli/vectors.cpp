#include "simulator/conformance/vectors.hpp"

#include "cli/options.hpp"
#include "cli/process/console.hpp"
#include "cli/process/loggers.hpp"
#include "cli/system_options.hpp"

namespace dapac {

ExitStatus vectors_command(const SystemArguments& arguments) {
  FilePlan files;
  auto asked = arguments;
  if (!asked.path && !asked.k) {
    if (!asked.n &&
        (!asked.scheme || scheme_option("--scheme", *asked.scheme, files).file() == nullptr)) {
      asked.n = "3";
    }
    asked.k = "2";
  }
  const auto scenario = scenario_of_options(asked, files);
  if (arguments.collusion && SchemeChoice(scenario.scheme.description()).file() != nullptr) {
    refuse_idle_collusion();
  }
  if (is_too_large_for_vectors(scenario.scheme)) {
    refuse_usage(
        "the vectors of this system would list over a million chunks and terms; take fewer values");
  }
  if (!scenario.flaws.empty()) warn("the vectors leave out the scenario's flaws");
  write_vectors(scenario, [](std::string_view line) { print(std::string(line) + "\n"); });
  return ExitStatus::held;
}

}  // namespace dapac
