#include <fmt/core.h>

#include "batch/run_queue.hpp"
#include "cli/capacity.hpp"
#include "cli/console.hpp"
#include "cli/options.hpp"
#include "cli/run_outputs.hpp"
#include "input/scenario/scenario_reader.hpp"
#include "report/export/junit.hpp"
#include "report/text/ending.hpp"
#include "report/text/phrases.hpp"
#include "report/text/run_text.hpp"
#include "report/text/swarm_text.hpp"
#include "runner/warnings.hpp"

namespace dapac {
namespace {

constexpr std::uint64_t max_seeds = 1'000'000'000'000;

std::string shell_word(std::string_view word) {
  constexpr std::string_view safe =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,/:%@";
  if (!word.empty() && word.find_first_not_of(safe) == std::string_view::npos) {
    return std::string(word);
  }
  std::string quoted = "'";
  for (const char letter : word) quoted += letter == '\'' ? "'\\''" : std::string(1, letter);
  return quoted + "'";
}

class RunCommand {
 public:
  /// Reads and checks everything, before anything runs or is written.
  explicit RunCommand(const RunArguments& arguments) : arguments_(arguments) {
    if (arguments.transport) {
      options_.transport =
          keyword_option<Transport>("--transport", *arguments.transport, "transport");
    }
    options_.strict = arguments.strict;
    load_scenarios();
    swarm_ = {scenarios_, seeds(), jobs_option(arguments.jobs, 1)};
    if (swarm_.run_count() > 1 &&
        (arguments.trace || arguments.report || arguments.out || arguments.loot)) {
      refuse_usage(
          "--trace, --report, --out and --loot are for a single run: give one scenario and one "
          "seed");
    }
    files_.writes("--junit", arguments.junit);
    outputs_ = std::make_unique<RunOutputs>(arguments, scenarios_.front(), files_);
    fit_to_machine(swarm_, options_, arguments.max_memory, outputs_->traces_in_full());
  }

  ExitStatus execute() {
    outputs_->make_folders();
    files_.check_writable();
    warn_of_ignored_settings();
    outputs_->attach(options_);
    if (arguments_.junit) junit_.emplace(scenarios_);
    options_.stop = &catch_interrupts();
    if (swarm_.run_count() == 1) options_.progress = progress_.hook();

    SwarmSummary summary(swarm_);
    const auto start = std::chrono::steady_clock::now();
    RunQueue queue(swarm_, [&](const FinishedRun& run) { deliver(run, summary); });
    run_locally(swarm_, queue, options_);
    queue.finish();
    progress_.clear();
    const bool complete = summary.finished() == swarm_.run_count();
    outputs_->finish(complete);
    if (junit_ && arguments_.junit) {
      replace_file(*arguments_.junit, [&](std::ostream& out) { junit_->write(out); });
    }
    if (swarm_.run_count() > 1 || !complete) {
      auto out = commentary();
      summary.describe(out, std::chrono::floor<Micros>(std::chrono::steady_clock::now() - start));
      say(out);
    }
    if (!complete) return ExitStatus::trouble;
    return summary.failed() == 0 ? ExitStatus::held : ExitStatus::failed;
  }

 private:
  void load_scenarios() {
    for (const auto& path : scenario_files(arguments_.paths)) {
      files_.reads(path);
      try {
        scenarios_.push_back(load_scenario(path, arguments_.overrides));
      } catch (const SchemeInstead&) {
        // A folder may hold its scenarios' schemes too.
        if (std::ranges::count(arguments_.paths, path.string()) > 0) throw;
        continue;
      }
      origins_.push_back(
          shell_word(path.string().starts_with('-') ? "./" + path.string() : path.string()));
    }
    auto examples = arguments_.examples;
    if (scenarios_.empty() && examples.empty()) {
      if (!arguments_.paths.empty()) {
        refuse_usage("there are only schemes here, and no scenario; try `dapac audit` on one");
      }
      examples.emplace_back(default_example);
    }
    for (const auto& name : examples) {
      scenarios_.push_back(load_example(name, arguments_.overrides));
      origins_.push_back("--example " + shell_word(name));
    }
    for (const auto& scenario : scenarios_) files_.reads(scenario);
  }

  [[nodiscard]] std::optional<Bounds> seeds() const {
    if (arguments_.seed && arguments_.seeds) refuse_usage("give --seed or --seeds, not both");
    if (arguments_.seed) {
      const auto seed = parse_option("--seed", *arguments_.seed, parse_count, Bounds{});
      return Bounds{seed, seed};
    }
    if (!arguments_.seeds) return std::nullopt;
    if (arguments_.seeds->find("..") == std::string::npos) {
      refuse_usage("--seeds takes a range, such as 1..100; --seed takes one seed");
    }
    const auto range = parse_option("--seeds", *arguments_.seeds, parse_range, Bounds{});
    if (range.most - range.least >= max_seeds) {
      refuse_usage("--seeds: the limit is " + count_text(max_seeds, "seed"));
    }
    return range;
  }

  void warn_of_ignored_settings() const {
    if (options_.transport != Transport::tcp) return;
    for (const auto& scenario : scenarios_) {
      if (const auto ignored = ignored_over_tcp(scenario)) warn(scenario.name + ": " + *ignored);
    }
  }

  [[nodiscard]] std::string replay_command(const FinishedRun& run) const {
    auto command = fmt::format("{} run {} --seed {}", shell_word(arguments_.program),
                               origins_[run.scenario], raw(run.result.seed));
    for (const auto& setting : arguments_.overrides) command += " --set " + shell_word(setting);
    if (options_.strict) command += " --strict";
    return options_.transport == Transport::tcp ? command + " --transport tcp" : command;
  }

  /// Words for people go to standard error while standard output carries JSON.
  [[nodiscard]] Terminal commentary() const {
    return arguments_.json ? Terminal(false) : stdout_text();
  }
  void say(const Terminal& words) const {
    (arguments_.json ? print_diagnostic : print)(words.text());
  }

  void deliver(const FinishedRun& run, SwarmSummary& summary) {
    const auto& scenario = scenarios_[run.scenario];
    const bool show_failure = summary.add(run);
    const bool in_full = !arguments_.json && swarm_.run_count() == 1;
    if (arguments_.json || in_full || show_failure) progress_.clear();
    if (arguments_.json) print(dump(json_of(scenario, run.result)) + "\n");
    auto out = commentary();
    if (in_full) describe_run(out, scenario, run.result);
    if (show_failure) {
      if (!in_full) {
        out.line({{"FAIL", Tone::bad},
                  fmt::format("  {}, seed {}", scenario.name, raw(run.result.seed))});
      }
      if (!in_full) describe_warnings(out, run.result.warnings);
      describe_failures(out, run.result, replay_command(run));
      if (!in_full) out.line();
    }
    if (in_full || show_failure) say(out);
    if (junit_) junit_->add(run, replay_command(run));
    outputs_->write_messages(run.result);
    outputs_->write_loot(run.result);
    if (swarm_.run_count() == 1) return;
    progress_.update(fmt::format("{} of {} runs, {} failed", summary.finished(), swarm_.run_count(),
                                 summary.failed()),
                     summary.finished(), swarm_.run_count());
  }

  const RunArguments& arguments_;
  std::vector<Scenario> scenarios_;
  /// How each scenario is named on a command line.
  std::vector<std::string> origins_;
  Swarm swarm_;
  RunOptions options_;
  FilePlan files_;
  std::unique_ptr<RunOutputs> outputs_;
  std::optional<JUnit> junit_;
  Progress progress_;
};

}  // namespace

ExitStatus run_command(const RunArguments& arguments) { return RunCommand(arguments).execute(); }

}  // namespace dapac
