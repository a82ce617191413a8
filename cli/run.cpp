#include <fmt/core.h>

#include "batch/coordinator.hpp"
#include "batch/journal.hpp"
#include "batch/run_queue.hpp"
#include "cli/capacity.hpp"
#include "cli/cluster.hpp"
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
    swarm_ = {scenarios_, seeds(), jobs_option(arguments.jobs, arguments.listen ? 0 : 1)};
    if ((swarm_.run_count() > 1 || arguments.listen || arguments.resume) &&
        (arguments.trace || arguments.report || arguments.out || arguments.loot)) {
      refuse_usage(
          "--trace, --report, --out and --loot are for a single run: give one scenario and one "
          "seed, and no --listen or --resume");
    }
    read_cluster_options();
    files_.writes("--resume", arguments.resume);
    files_.writes("--junit", arguments.junit);
    outputs_ = std::make_unique<RunOutputs>(arguments, scenarios_.front(), files_);
    fit_to_machine(swarm_, options_, arguments.max_memory, outputs_->traces_in_full());
  }

  ExitStatus execute() {
    outputs_->make_folders();
    files_.check_writable();
    if (arguments_.resume) journal_.emplace(*arguments_.resume, digest_of(packed_job(true)));
    warn_of_ignored_settings();
    outputs_->attach(options_);
    if (arguments_.junit) junit_.emplace(scenarios_);
    options_.stop = &catch_interrupts();
    if (swarm_.run_count() == 1 && !address_) options_.progress = progress_.hook();

    SwarmSummary summary(swarm_);
    const auto start = std::chrono::steady_clock::now();
    work_through(summary);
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
  void read_cluster_options() {
    if (arguments_.listen.has_value() != arguments_.keys.has_value()) {
      refuse_usage(
          "--listen and --keys go together; `dapac keys DIR` makes the keys, and there is no "
          "anonymous mode");
    }
    if (!arguments_.listen) return;
    address_ = address_option("--listen", *arguments_.listen, 0);
    keys_ = checked_keys(*arguments_.keys, ClusterRole::coordinator);
    for (const auto role : {ClusterRole::coordinator, ClusterRole::worker}) {
      const KeyFiles files(*arguments_.keys, role);
      for (const auto& path : {files.authority, files.certificate, files.key}) files_.reads(path);
    }
  }

  [[nodiscard]] std::string packed_job(bool digests_only) const {
    Job job{{}, arguments_.overrides, swarm_.seeds, options_.transport, options_.strict};
    for (std::size_t at = 0; at < scenarios_.size(); ++at) {
      job.scenarios.push_back(pack_scenario(sources_[at], scenarios_[at], digests_only));
    }
    return pack(job);
  }

  void work_through(SwarmSummary& summary) {
    RunQueue queue(swarm_, [&](const FinishedRun& run) { deliver(run, summary); });
    if (journal_) resumed_ = journal_->resume(queue, swarm_.run_count());
    if (resumed_ > 0) {
      progress_.clear();
      inform(fmt::format("{} held {} of {}", *arguments_.resume, count_text(resumed_, ""),
                         count_text(swarm_.run_count(), "run")));
    }
    began_ = std::chrono::steady_clock::now();
    if (address_) {
      coordinate(queue, summary);
    } else {
      run_locally(swarm_, queue, options_);
    }
    queue.finish();
  }

  void coordinate(RunQueue& queue, const SwarmSummary& summary) {
    auto switchboard = open_switchboard(keys_.value());
    Coordinator coordinator(switchboard, swarm_, queue, packed_job(false), options_.transport,
                            [&](std::string_view news) {
                              queue.exclusively([&] {
                                progress_.clear();
                                warn(news);
                              });
                            });
    address_->port = switchboard.listen(*address_);
    progress_.clear();
    inform("listening on " + address_->text());
    run_locally(swarm_, queue, options_, [&] {
      coordinator.serve(*options_.stop, [&] {
        queue.exclusively([&] {
          workers_ = coordinator.worker_count();
          show_progress(summary);
        });
      });
    });
    if (summary.finished() == swarm_.run_count()) coordinator.dismiss();
  }

  void show_progress(const SwarmSummary& summary) {
    if (!progress_.is_due()) return;
    auto text = fmt::format("{} of {} runs, {} failed", summary.finished(), swarm_.run_count(),
                            summary.failed());
    if (address_) text += ", " + count_text(workers_, "worker");
    if (began_ && summary.finished() > resumed_) {
      const auto speed =
          static_cast<double>(summary.finished() - resumed_) /
          std::chrono::duration<double>(std::chrono::steady_clock::now() - *began_).count();
      const std::chrono::duration<double> left(
          std::min(static_cast<double>(swarm_.run_count() - summary.finished()) / speed, 1e9));
      text += fmt::format(", {:.{}f}/s, {} left", speed, speed < 10 ? 2 : 0,
                          wait_text(std::chrono::ceil<std::chrono::seconds>(left)));
    }
    progress_.update(text, summary.finished(), swarm_.run_count());
  }

  void load_scenarios() {
    for (const auto& path : scenario_files(arguments_.paths)) {
      files_.reads(path);
      try {
        auto source = load_source(path);
        scenarios_.push_back(read_scenario(source, {path.parent_path()}, arguments_.overrides));
        sources_.push_back(std::move(source));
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
      sources_.push_back(find_example(name));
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
    const bool in_full =
        !arguments_.json && swarm_.run_count() == 1 && !run.result.fingerprint.empty();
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
    if (swarm_.run_count() > 1) show_progress(summary);
  }

  const RunArguments& arguments_;
  std::vector<Scenario> scenarios_;
  std::vector<Source> sources_;
  /// How each scenario is named on a command line.
  std::vector<std::string> origins_;
  Swarm swarm_;
  RunOptions options_;
  FilePlan files_;
  std::unique_ptr<RunOutputs> outputs_;
  std::optional<JUnit> junit_;
  std::optional<Journal> journal_;
  std::optional<Address> address_;
  std::optional<KeyFiles> keys_;
  Progress progress_;
  std::uint64_t resumed_ = 0;
  std::size_t workers_ = 0;
  std::optional<std::chrono::steady_clock::time_point> began_;
};

}  // namespace

ExitStatus run_command(const RunArguments& arguments) { return RunCommand(arguments).execute(); }

}  // namespace dapac
