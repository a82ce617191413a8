#include <fmt/core.h>

#include "cli/console.hpp"
#include "cli/options.hpp"
#include "input/scenario/scenario_reader.hpp"
#include "runner/memory.hpp"

namespace dapac {

ExitStatus check_command(const CheckArguments& arguments) {
  auto status = ExitStatus::held;
  for (const auto& path : scenario_files(arguments.paths)) {
    try {
      const auto scenario = load_scenario(path, arguments.overrides);
      auto out = stdout_text();
      out.line({{"ok", Tone::good},
                "  " + path.string(),
                {fmt::format("  {}, {}, about {} of memory",
                             count_text(scenario.scheme.shape().policy_count(), "message"),
                             count_text(scenario.steps.size(), "step"),
                             size_text(estimate_memory(scenario, Transport::sim, false).total())),
                 Tone::faint}});
      print(out.text());
    } catch (const InputError& error) {
      print_diagnostic(std::string(error.what()) + "\n");
      status = ExitStatus::bad_input;
    }
  }
  return status;
}

}  // namespace dapac
