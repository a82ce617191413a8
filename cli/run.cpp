#include <fmt/format.h>

#include "cli/capacity.hpp"
#include "cli/logging.hpp"
#include "cli/options.hpp"
#include "cli/process/console.hpp"
#include "cli/process/progress_bar.hpp"
#include "cli/process/signals.hpp"
#include "cli/program_options.hpp"
#include "cli/report/text/ending.hpp"
#include "cli/report/text/phrases.hpp"
#include "cli/report/text/run_text.hpp"
#include "cli/run_inputs.hpp"
#include "cli/run_outputs.hpp"
#include "cli/swarm_report.hpp"
#include "simulator/runner/warnings.hpp"
#include "simulator/swarm/coordinator.hpp"
#include "simulator/swarm/resume_file.hpp"
#include "simulator/swarm/run_queue.hpp"

namespace dapac {
namespace {

class RunCommand {
 public:
  /// Reads and checks everything, before anything runs or is written.
  RunCommand(const RunArguments& arguments, JUnitFile& junit)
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
    plan_ = inputs_.plan(options_.transport);
    if (arguments.shard) swarm_.runs = ShardRule(plan_).runs_of(plan_.shard.number);
    // Runs that leave this process may become part of a larger swarm.
    const bool leave = arguments.listen || arguments.resume || arguments.shard;
    if (arguments.strict) {
      options_.strict =
          leave || swarm_.runs.seeds(0).count > 1 ? Strictness::in_a_swarm : Strictness::alone;
    }
    if ((swarm_.runs.size() > 1 || leave) && (arguments.trace || arguments.report ||
                                              arguments.views || arguments.out || arguments.loot)) {
      refuse_usage(
          "--trace, --report, --views, --out and --loot are for a single run: give one scenario "
          "and one "
          "seed, and no --listen, --resume or --shard");
    }
    read_program_options();
    read_cluster_options();
    files_.writes("--resume", arguments.resume, Output::resume_file);
    files_.writes("--junit", arguments.junit);
    outputs_ = std::make_unique<RunOutputs>(arguments, swarm_.scenarios.front(), files_);
    fit_to_machine(
        swarm_, options_, arguments.max_memory,
        {.full_trace = outputs_->traces_in_full(), .messages = arguments.out.has_value()});
  }

  ExitStatus execute() {
    programs_ = start_programs(program_settings_);
    options_.programs = programs_.get();
    outputs_->make_folders();
    open_outputs(files_);
    if (arguments_.resume) {
      resume_file_.emplace(*arguments_.resume, swarm_, plan_, [&](std::optional<CountRange> seeds) {
        return digest_of(inputs_.packed_job(seeds, options_.transport, true));
      });
      if (const auto error = resume_file_->lock_error()) {
        warn(fmt::format("{} cannot be locked ({}), so make sure that no other dapac uses it",
                         *arguments_.resume, error.message()),
             Logger::swarm);
      }
    }
    warn_of_ignored_settings();
    outputs_->attach(options_);
    log_runs(options_, !is_one_run());
    junit_.begin(plan_.outlines);
    const bool judges_chance = options_.strict == Strictness::in_a_swarm && !arguments_.shard;
    report_.emplace(plan_, swarm_.runs, junit_,
                    SwarmReport::Settings{arguments_.program, arguments_.json, judges_chance,
                                          program_words(arguments_.outside)});
    options_.stop = &catch_interrupts();
    options_.progress = progress_.hook();

    const auto start = std::chrono::steady_clock::now();
    const bool complete = work_through();
    progress_.clear();
    outputs_->finish();
    junit_.write(complete ? ""
                          : fmt::format("interrupted after {} of {}", report_->summary().finished(),
                                        count_text(swarm_.runs.size(), "run")));
    if (!is_one_run() || !complete) {
      using enum SwarmSummary::Shortfall;
      report_->print_summary(std::chrono::floor<Micros>(std::chrono::steady_clock::now() - start),
                             complete ? first_failure : interruption);
    }
    if (arguments_.shard) report_->say([&](Terminal& out) { describe_shard(out); });
    return !complete || cut_short_ ? ExitStatus::trouble : report_->verdict();
  }

 private:
  /// Then it is reported step by step.
  [[nodiscard]] bool is_one_run() const { return swarm_.runs.size() == 1 && !arguments_.shard; }

  void describe_shard(Terminal& out) const {
    out.line({{fmt::format("This is shard {} of a swarm of {}; {}", plan_.shard.text(),
                           count_text(plan_.all_runs().size(), "run"),
                           arguments_.resume ? "`dapac merge` judges the whole."
                                             : "to be merged, it needs --resume."),
               Tone::faint}});
  }

  void read_program_options() {
    program_settings_ = program_settings(arguments_.outside, swarm_.scenarios);
    if (program_settings_.assignments.empty()) return;
    if (arguments_.listen || arguments_.keys) {
      refuse_usage("--program cannot go with --listen, since workers run no command of another's");
    }
    if (arguments_.resume) {
      refuse_usage(
          "--program cannot go with --resume, since nothing shows that a program is still the "
          "same");
    }
  }

  void read_cluster_options() {
    if (arguments_.listen.has_value() != arguments_.keys.has_value()) {
      refuse_usage(
          "--listen and --keys go together; `dapac keys DIR` makes the keys, and there is no "
          "anonymous mode");
    }
    if (!arguments_.listen) return;
    if (arguments_.shard) refuse_usage("give --shard or --listen, not both");
    address_ = address_option("--listen", *arguments_.listen, 0);
    peer_network_.emplace(checked_keys(*arguments_.keys, ClusterRole::coordinator));
    for (const auto role : {ClusterRole::coordinator, ClusterRole::worker}) {
      const KeyFiles files(*arguments_.keys, role);
      for (const auto& path : {files.authority, files.certificate, files.key}) files_.reads(path);
    }
  }

  void resume(RunQueue& queue) {
    const auto [held, outdated, damage] = resume_file_->resume(queue);
    const auto& path = *arguments_.resume;
    resumed_ = held;
    if (!damage.empty()) {
      warn(fmt::format("{} is damaged or cut short: {}; any run there is done again", path,
                       damage_text(damage)),
           Logger::swarm);
    }
    if (held + outdated == 0) return;
    inform(fmt::format("{} held {} of {}{}", path, count_text(held, ""),
                       count_text(swarm_.runs.size(), "run"),
                       outdated > 0 && held < swarm_.runs.size()
                           ? "; runs of an earlier release that may differ today are done again"
                           : ""),
           Logger::swarm);
  }

  /// Returns false if it was interrupted.
  bool work_through() {
    RunQueue queue(
        swarm_, [&](FinishedRun& run) { deliver(run); }, arguments_.fail_fast);
    if (resume_file_) resume(queue);
    began_ = std::chrono::steady_clock::now();
    if (options_.progress && (!is_one_run() || address_)) {
      options_.progress = [&](auto... /*of_one_run*/) {
        queue.exclusively([&] { show_progress(); });
      };
    }
    if (address_) {
      coordinate(queue);
    } else {
      run_locally(swarm_, queue, options_);
    }
    peer_network_.reset();
    queue.finish();
    if (resume_file_) resume_file_->finish();
    return queue.is_complete();
  }

  void coordinate(RunQueue& queue) {
    auto& peer_network = peer_network_.value();
    Coordinator coordinator(
        peer_network, swarm_, queue, inputs_.packed_job(swarm_.seeds, options_.transport, false),
        options_.transport, [](std::string_view remark) { inform(remark, Logger::swarm); });
    address_->port = peer_network.listen(*address_);
    inform("listening on " + address_->text(), Logger::swarm);
    run_locally(swarm_, queue, options_, [&] {
      coordinator.serve(*options_.stop, [&] {
        queue.exclusively([&] {
          workers_ = coordinator.worker_count();
          show_progress();
        });
      });
    });
    if (queue.is_complete()) coordinator.dismiss();
  }

  void show_progress() {
    if (!progress_.is_due()) return;
    const auto& summary = report_->summary();
    auto text = fmt::format("{} of {} runs, {} failed", summary.finished(), swarm_.runs.size(),
                            summary.failed());
    if (address_) text += ", " + count_text(workers_, "worker");
    if (began_ && summary.finished() > resumed_) {
      const auto speed =
          static_cast<double>(summary.finished() - resumed_) /
          std::chrono::duration<double>(std::chrono::steady_clock::now() - *began_).count();
      const std::chrono::duration<double> left(
          std::min(static_cast<double>(swarm_.runs.size() - summary.finished()) / speed, 1e9));
      text += fmt::format(", {:.{}f}/s, {} left", speed, speed < 10 ? 2 : 0,
                          wait_text(std::chrono::ceil<std::chrono::seconds>(left)));
    }
    progress_.update(text, summary.finished(), swarm_.runs.size());
  }

  void warn_of_ignored_settings() const {
    if (options_.transport != Transport::tcp) return;
    for (const auto& scenario : swarm_.scenarios) {
      if (const auto ignored = ignored_over_tcp(scenario)) warn(scenario.label() + ": " + *ignored);
    }
  }

  void deliver(FinishedRun& run) {
    cut_short_ = cut_short_ || run.result.cut_short;
    if (arguments_.json || is_one_run()) progress_.clear();
    outputs_->write(run.result);
    report_->add(run);
    if (!is_one_run()) return show_progress();
    report_->say([&](Terminal& out) { describe_one_run(out, run); });
  }

  void describe_one_run(Terminal& out, const FinishedRun& run) const {
    const auto& scenario = swarm_.scenarios[run.scenario];
    if (!arguments_.json && !run.result.fingerprint.empty()) {
      describe_run(out, scenario, run.result);
    } else if (!run.result.passed()) {
      out.line({{"FAIL", Tone::bad},
                fmt::format("  {}, seed {}", scenario.label(), raw(run.result.seed))});
      describe_warnings(out, run.result.warnings);
    }
    for (const auto& failure : run.result.failures) out.lines(failure, "  ");
    for (const auto& command : report_->commands().lines_for(run)) out.line(command);
  }

  const RunArguments& arguments_;
  JUnitFile& junit_;
  FilePlan files_;
  RunInputs inputs_{arguments_, files_};
  SwarmPlan plan_;
  Swarm swarm_;
  ProgramSettings program_settings_;
  std::unique_ptr<ProgramPool> programs_;
  RunOptions options_;
  std::unique_ptr<RunOutputs> outputs_;
  std::optional<ResumeFile> resume_file_;
  std::optional<SwarmReport> report_;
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
  JUnitFile junit(arguments.junit, arguments.paths);
  try {
    return RunCommand(arguments, junit).execute();
  } catch (const std::exception& error) {
    if (!junit.has_begun()) warn_of_old_outputs(arguments);
    junit.record_failure(error.what());
    throw;
  }
}

}  // namespace dapac
