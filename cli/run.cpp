#include <fmt/core.h>

#include "cli/capacity.hpp"
#include "cli/logging.hpp"
#include "cli/options.hpp"
#include "cli/process/console.hpp"
#include "cli/process/progress_bar.hpp"
#include "cli/process/signals.hpp"
#include "cli/report/export/junit.hpp"
#include "cli/report/export/records.hpp"
#include "cli/report/text/ending.hpp"
#include "cli/report/text/phrases.hpp"
#include "cli/report/text/run_text.hpp"
#include "cli/report/text/swarm_text.hpp"
#include "cli/run_inputs.hpp"
#include "cli/run_outputs.hpp"
#include "simulator/runner/warnings.hpp"
#include "simulator/swarm/chance_warnings.hpp"
#include "simulator/swarm/coordinator.hpp"
#include "simulator/swarm/resume_file.hpp"
#include "simulator/swarm/run_queue.hpp"

namespace dapac {
namespace {

void write_junit(const Option& path, const std::optional<JUnit>& junit) {
  if (path && junit) replace_file(*path, [&](std::ostream& out) { junit->write(out); });
}

/// Leaves no earlier JUnit file to pass for this run's. The path may not have been checked yet.
void record_error(const RunArguments& arguments, std::optional<JUnit>& junit,
                  std::string_view cause) {
  const auto& path = arguments.junit;
  if (!path || path->starts_with('-') || std::ranges::count(arguments.paths, *path) > 0) return;
  try {
    if (!junit && is_vacant_or_starts_with(*path, JUnit::opening)) junit.emplace();
    if (junit) junit->add_error(cause);
    write_junit(path, junit);
  } catch (const std::system_error&) {
    // The first failure is the one to report.
  }
}

/// Stands until the real file replaces it. `junit` is set once the path has been checked.
void record_early_end(const RunArguments& arguments, std::optional<JUnit> junit) {
  if (!arguments.junit || is_special_file(*arguments.junit)) return;
  record_error(arguments, junit,
               "dapac ended before its runs did; it may have been killed, or run out of memory");
}

class RunCommand {
 public:
  /// Reads and checks everything, before anything runs or is written.
  RunCommand(const RunArguments& arguments, std::optional<JUnit>& junit)
      : arguments_(arguments), junit_(junit) {
    if (arguments.transport) {
      options_.transport =
          keyword_option<Transport>("--transport", *arguments.transport, "transport");
    }

    swarm_ = {inputs_.scenarios(), inputs_.seeds(),
              jobs_option(arguments.jobs, arguments.listen ? 0 : 1)};
    for (const auto& scenario : swarm_.scenarios) {
      if (options_.transport == Transport::tcp && scenario.is_virtual()) {
        refuse_usage("--transport tcp sends the real bytes, and {} has `payload: virtual`",
                     in_quotes(scenario.label()));
      }
    }
    options_.strict = swarm_.strictness(arguments.strict);
    if ((swarm_.run_count() > 1 || arguments.listen || arguments.resume) &&
        (arguments.trace || arguments.report || arguments.out || arguments.loot)) {
      refuse_usage(
          "--trace, --report, --out and --loot are for a single run: give one scenario and one "
          "seed, and no --listen or --resume");
    }
    read_cluster_options();
    files_.writes("--resume", arguments.resume, Output::resume_file);
    files_.writes("--junit", arguments.junit);
    outputs_ = std::make_unique<RunOutputs>(arguments, swarm_.scenarios.front(), files_);
    fit_to_machine(
        swarm_, options_, arguments.max_memory,
        {.full_trace = outputs_->traces_in_full(), .messages = arguments.out.has_value()});
  }

  ExitStatus execute() {
    outputs_->make_folders();
    open_outputs(files_);
    if (arguments_.resume) {
      resume_file_.emplace(*arguments_.resume, swarm_, inputs_.parts(options_),
                           [&](std::optional<Bounds> seeds) {
                             return digest_of(inputs_.packed_job(seeds, options_.transport, true));
                           });
    }
    warn_of_ignored_settings();
    outputs_->attach(options_);
    log_runs(options_, swarm_.run_count() > 1);
    record_early_end(arguments_, JUnit());
    if (arguments_.junit) junit_.emplace(swarm_.scenarios);
    options_.stop = &catch_interrupts();
    options_.progress = progress_.hook();

    SwarmSummary summary(swarm_);
    const auto start = std::chrono::steady_clock::now();
    const bool complete = work_through(summary);
    progress_.clear();
    outputs_->finish();
    if (junit_ && !complete) {
      junit_->add_error(fmt::format("interrupted after {} of {}", summary.finished(),
                                    count_text(swarm_.run_count(), "run")));
    }
    write_junit(arguments_.junit, junit_);
    if (swarm_.run_count() > 1 || !complete) {
      auto out = commentary();
      summary.describe(out, std::chrono::floor<Micros>(std::chrono::steady_clock::now() - start),
                       complete, std::bind_front(&RunInputs::commands_for, &inputs_));
      say(out);
    }
    if (!complete || cut_short_) return ExitStatus::trouble;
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
    peer_network_.emplace(checked_keys(*arguments_.keys, ClusterRole::coordinator));
    for (const auto role : {ClusterRole::coordinator, ClusterRole::worker}) {
      const KeyFiles files(*arguments_.keys, role);
      for (const auto& path : {files.authority, files.certificate, files.key}) files_.reads(path);
    }
  }

  void resume(RunQueue& queue) {
    const auto [held, outdated, damage] = resume_file_->resume(queue, options_.strict);
    const auto& path = *arguments_.resume;
    resumed_ = held;
    if (damage.bytes > 0) {
      warn(fmt::format("{} is damaged or cut short: {} in {}, the first at byte {}; any run there "
                       "is done again",
                       path, count_text(damage.bytes, "byte"),
                       count_text(damage.offsets.size(), "place"), damage.offsets.front()),
           Logger::swarm);
    }
    if (held + outdated == 0) return;
    inform(fmt::format("{} held {} of {}{}", path, count_text(held, ""),
                       count_text(swarm_.run_count(), "run"),
                       outdated > 0 && held < swarm_.run_count()
                           ? "; runs from dapac 0.2.0 that lack today's keys are done again"
                           : ""),
           Logger::swarm);
  }

  /// Returns false if it was interrupted.
  bool work_through(SwarmSummary& summary) {
    RunQueue queue(
        swarm_, [&](FinishedRun& run) { deliver(run, summary); }, arguments_.fail_fast);
    if (resume_file_) resume(queue);
    began_ = std::chrono::steady_clock::now();
    if (options_.progress && (swarm_.run_count() > 1 || address_)) {
      options_.progress = [&](auto... /*of_one_run*/) {
        queue.exclusively([&] { show_progress(summary); });
      };
    }
    if (address_) {
      coordinate(queue, summary);
    } else {
      run_locally(swarm_, queue, options_);
    }
    peer_network_.reset();
    queue.finish();
    return queue.is_complete();
  }

  void coordinate(RunQueue& queue, const SwarmSummary& summary) {
    auto& peer_network = peer_network_.value();
    Coordinator coordinator(
        peer_network, swarm_, queue, inputs_.packed_job(swarm_.seeds, options_.transport, false),
        options_.transport, [](std::string_view news) { inform(news, Logger::swarm); });
    address_->port = peer_network.listen(*address_);
    inform("listening on " + address_->text(), Logger::swarm);
    run_locally(swarm_, queue, options_, [&] {
      coordinator.serve(*options_.stop, [&] {
        queue.exclusively([&] {
          workers_ = coordinator.worker_count();
          show_progress(summary);
        });
      });
    });
    if (queue.is_complete()) coordinator.dismiss();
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

  void warn_of_ignored_settings() const {
    if (options_.transport != Transport::tcp) return;
    for (const auto& scenario : swarm_.scenarios) {
      if (const auto ignored = ignored_over_tcp(scenario)) warn(scenario.label() + ": " + *ignored);
    }
  }

  /// Words for people go to standard error while standard output carries JSON.
  [[nodiscard]] Terminal commentary() const {
    return arguments_.json ? Terminal(false) : stdout_text();
  }
  void say(const Terminal& words) const {
    (arguments_.json ? print_diagnostic : print)(words.text());
  }

  void deliver(FinishedRun& run, SwarmSummary& summary) {
    const auto& scenario = swarm_.scenarios[run.scenario];
    const bool is_alone = swarm_.run_count() == 1;
    if (options_.strict == Strictness::in_a_swarm) chance_warnings_.judge(swarm_, run);
    summary.add(run);
    if (!is_alone && is_logged(Logger::swarm, LogLevel::info)) {
      log_info(Logger::swarm,
               fmt::format("{}, seed {}, {}; {} of {} done", scenario.label(), raw(run.result.seed),
                           run.result.passed() ? "passed" : "failed", summary.finished(),
                           count_text(swarm_.run_count(), "run")));
    }
    cut_short_ = cut_short_ || run.result.cut_short;
    if (arguments_.json || is_alone) progress_.clear();
    if (junit_) junit_->add(run, inputs_.replay_command(run));
    outputs_->write(run.result);
    if (arguments_.json) print(run_json(scenario, run.result) + "\n");
    if (!is_alone) return show_progress(summary);

    auto out = commentary();
    if (!arguments_.json && !run.result.fingerprint.empty()) {
      describe_run(out, scenario, run.result);
    } else if (!run.result.passed()) {
      out.line({{"FAIL", Tone::bad},
                fmt::format("  {}, seed {}", scenario.label(), raw(run.result.seed))});
      describe_warnings(out, run.result.warnings);
    }
    for (const auto& failure : run.result.failures) out.line({"  " + failure});
    for (const auto& command : inputs_.commands_for(run)) out.line(command);
    say(out);
  }

  const RunArguments& arguments_;
  std::optional<JUnit>& junit_;
  FilePlan files_;
  RunInputs inputs_{arguments_, files_};
  Swarm swarm_;
  RunOptions options_;
  std::unique_ptr<RunOutputs> outputs_;
  std::optional<ResumeFile> resume_file_;
  ChanceWarnings chance_warnings_;
  std::optional<Address> address_;
  std::optional<PeerNetwork> peer_network_;
  ProgressBar progress_;
  bool cut_short_ = false;
  std::uint64_t resumed_ = 0;
  std::size_t workers_ = 0;
  std::optional<std::chrono::steady_clock::time_point> began_;
};

}  // namespace

ExitStatus run_command(const RunArguments& arguments) {
  std::optional<JUnit> junit;
  try {
    // Reading a long staff list can itself run out of memory.
    if (arguments.junit && has_content(*arguments.junit)) record_early_end(arguments, std::nullopt);
    return RunCommand(arguments, junit).execute();
  } catch (const std::exception& error) {
    if (!junit) warn_of_old_outputs(arguments);
    record_error(arguments, junit, error.what());
    throw;
  }
}

}  // namespace dapac
