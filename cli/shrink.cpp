#include "cli/capacity.hpp"
#include "cli/commands.hpp"
#include "cli/input/scenario/scenario_reader.hpp"
#include "cli/logging.hpp"
#include "cli/options.hpp"
#include "cli/process/console.hpp"
#include "cli/process/progress_bar.hpp"
#include "cli/process/signals.hpp"
#include "cli/program_options.hpp"
#include "cli/report/export/records.hpp"
#include "cli/run_inputs.hpp"
#include "simulator/shrinker/scenario_shrinker.hpp"

namespace dapac {
namespace {

std::string shrunk_text(const FailingScenario& failing) {
  const auto& failure = failing.run.failures[failing.run.worst_failure()];
  Json file = {{"name", "shrunk"},
               {"description", failure.substr(0, failure.find('\n'))},
               {"seed", raw(failing.seed)}};
  file.update(failing.tree);
  for (auto& values : file["attributes"]) values = values_json({"", values});
  return yaml_text(file);
}

}  // namespace

ExitStatus shrink_command(const RunArguments& arguments) {
  if (arguments.paths.size() + arguments.examples.size() != 1) {
    refuse_usage("shrink takes one scenario: a FILE, or --example NAME");
  }
  FilePlan files;
  const RunInputs inputs(arguments, files);
  if (inputs.scenarios().size() > 1) {
    refuse_usage("shrink takes one scenario, and this folder has several");
  }
  files.writes("--out", arguments.out, Output::shrunk);
  const auto programs = start_programs(program_settings(arguments.outside, inputs.scenarios()));
  open_outputs(files);

  Swarm swarm{inputs.scenarios(), inputs.seeds(), 1};
  ProgressBar progress;
  RunOptions options{.seed = swarm.runs.seed_of({}),
                     .progress = progress.hook(),
                     .stop = &catch_interrupts(),
                     .programs = programs.get()};
  fit_to_machine(swarm, options, arguments.max_memory);
  const auto& original = swarm.scenarios.front();
  options.threads = std::clamp<std::uint64_t>(
      memory_limit(arguments.max_memory) / estimate_memory(original).total(), 1, options.threads);
  const TreeReader read = [](const Json& tree) {
    return read_scenario({"shrunk.yaml", yaml_text(tree)}, {});
  };
  FailingScenario failing{inputs.tree_of(0), options.seed, {}};
  failing.run = run_scenario(read(failing.tree), options);
  if (failing.run.passed()) {
    refuse_usage(
        "{} does not fail with seed {}, so there is nothing to shrink; `dapac run "
        "--seeds 1..1000` may find a seed that does",
        in_quotes(original.name), raw(failing.seed));
  }

  auto status = ExitStatus::held;
  try {
    log_info(Logger::shrink,
             "the failure to keep is: " + failing.run.failures[failing.run.worst_failure()]);
    options.progress = logging_phases(Logger::shrink, options.progress);
    shrink(failing, read, options);
  } catch (const Interrupted&) {
    status = ExitStatus::trouble;
  }
  progress.clear();
  if (status != ExitStatus::held) inform("interrupted; this is the smallest so far");
  if (arguments.out) {
    replace_file(*arguments.out, shrunk_text(failing));
  } else {
    print(shrunk_text(failing));
  }
  return status;
}

}  // namespace dapac
