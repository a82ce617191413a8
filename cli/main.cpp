#include <CLI/CLI.hpp>

#ifdef DAPAC_MIMALLOC
#include <mimalloc.h>
#endif

#include "base/text/printable.hpp"
#include "base/version.hpp"
#include "cli/completion.hpp"
#include "cli/logging.hpp"
#include "cli/options.hpp"
#include "cli/process/console.hpp"
#include "cli/process/signals.hpp"

// The only file that sees CLI11, which is slow to compile. Commands parse their own values.
namespace dapac {
namespace {

/// Declares one command's arguments, to the parser and in the table that completion is made from.
class Command {
 public:
  Command(CLI::App& app, CommandEntry& entry, const std::string& examples)
      : command_(*app.add_subcommand(entry.name, entry.summary)), entry_(entry) {
    enter("-h,--help", "", "Print the help");
    command_.footer("Examples:\n" + examples);
  }

  Command& option(const char* name, const char* kind, Option& value, const char* help) {
    command_
        .add_option_function<std::string>(
            name, [&value](const std::string& text) { value = text; }, help)
        ->type_name(std::string_view(name).starts_with('-') ? kind : "");
    return enter(name, kind, help);
  }

  /// An option that may be given many times.
  Command& options(const char* name, const char* kind, Arguments& values, const char* help) {
    command_.add_option(name, values, help)->type_name(kind)->allow_extra_args(false);
    return enter(name, kind, help);
  }

  Command& paths(Arguments& values, bool required,
                 const char* help = "Scenario files, or folders of them") {
    command_.add_option("FILE", values, help)->type_name("")->required(required);
    return enter("FILE", "FILE", help);
  }

  Command& flag(const char* name, bool& wanted, const char* help) {
    command_.add_flag(name, wanted, help);
    return enter(name, "", help);
  }

  /// For the value of the option just declared.
  Command& offering(Offer offer) {
    entry_.options.back().offer = offer;
    return *this;
  }

  Command& logs(LogArguments& log) {
    const auto* help = "Log the story of the work; -vv adds every query and answer";
    // The commands share `log`, and CLI11 2.4 zeroes a counter for each command that is not chosen.
    const auto count = [&log](std::int64_t times) {
      log.verbosity = static_cast<std::size_t>(std::max<std::int64_t>(times, 0));
    };
    command_.add_flag_function("-v,--verbose", count, help);
    enter("-v,--verbose", "", help);
    options("--log", "LEVELS", log.levels, "A level, or a list such as warn,server=debug");
    return option("--log-file", "FILE", log.file, "Write the log there, and not to standard error");
  }

  void does(std::function<ExitStatus()>& chosen, std::function<ExitStatus()> action) {
    command_.callback([&chosen, action = std::move(action)] { chosen = action; });
  }

 private:
  Command& enter(const std::string& names, const std::string& kind, const char* help) {
    auto offer = kind.find('|') == std::string::npos ? Offer::nothing : Offer::choices;
    if (kind == "FILE") offer = Offer::files;
    if (kind == "DIR") offer = Offer::folders;
    entry_.options.push_back(
        {names.starts_with('-') ? split_at_commas(names) : Arguments{}, kind, help, offer});
    return *this;
  }

  CLI::App& command_;
  CommandEntry& entry_;
};

class CommandLine {
 public:
  explicit CommandLine(const char* program) {
    run_.program = merge_.program = program;
    app_.set_version_flag("--version", "dapac " + std::string(version()));
    app_.require_subcommand(0, 1);
    app_.get_formatter()->column_width(28);
    declare_scenario_commands();
    declare_analysis_commands();
    declare_cluster_commands();
    declare_setup_commands();
    app_.footer(
        "Start with `dapac run`, the paper's example. Each command has its own --help.\n"
        "The exit status is 0 if all checks passed, 1 if one failed, 2 for bad usage or input, and "
        "3 for other trouble.");
  }

  ExitStatus execute(int argc, const char* const* argv) {
    refuse_missing_values({argv + std::min(argc, 1), argv + argc});
    try {
      app_.parse(argc, argv);
    } catch (const CLI::CallForVersion& version) {
      print(std::string(version.what()) + "\n");
      return ExitStatus::held;
    } catch (const CLI::CallForHelp&) {
      print(app_.help());
      return ExitStatus::held;
    } catch (const CLI::ParseError& error) {
      refuse_usage(explain(error));
    }
    configure_logging(log_);
    if (chosen_) return chosen_();
    print_diagnostic(app_.help());
    return ExitStatus::bad_input;
  }

 private:
  /// CLI11 would take the next argument for a value that an unset shell variable left out.
  void refuse_missing_values(const std::vector<std::string_view>& words) {
    const CLI::App* command = nullptr;
    for (std::size_t at = 0; at < words.size() && words[at] != "--"; ++at) {
      const auto word = words[at];
      if (word.empty()) refuse_usage("an argument is empty");
      for (const auto* known : app_.get_subcommands({})) {
        if (command == nullptr && known->get_name() == word) command = known;
      }
      const std::string name(word.substr(0, word.find('=')));
      const auto* option = command != nullptr && word.starts_with('-')
                               ? command->get_option_no_throw(name)
                               : nullptr;
      if (option == nullptr) continue;
      const bool takes_next = name == word && option->get_items_expected_min() > 0;
      const auto next = at + 1 < words.size() ? words[at + 1] : "";
      const bool is_option = next.size() > 1 && next[0] == '-' &&
                             std::isdigit(static_cast<unsigned char>(next[1])) == 0;
      if (word == name + "=" || (takes_next && (next.empty() || is_option))) {
        refuse_usage(name + " needs a value");
      }
    }
  }

  /// Suggests the nearest command or option for one that CLI11 does not know.
  std::string explain(const CLI::ParseError& error) {
    const auto used = app_.get_subcommands();
    const auto extras = app_.remaining(true);
    std::vector<std::string> valid;
    if (!extras.empty() && used.empty()) {
      if (extras.front() == "help") return "for help, use `dapac --help`";
      if (extras.front().find('.') != std::string::npos) {
        return "a command comes first, as in `dapac run " + extras.front() + "`";
      }
      for (const auto* command : app_.get_subcommands({})) valid.push_back(command->get_name());
    } else if (!extras.empty() && extras.front().starts_with('-')) {
      for (const auto* option : used.front()->get_options()) {
        if (option->nonpositional() && option->get_name() != "--help") {
          valid.push_back(option->get_name());
        }
      }
    }
    if (valid.empty()) return std::string(error.what()) + "; see --help";
    return unknown(used.empty() ? "command" : "option", extras.front(), views_of(valid));
  }

  Command declare(const char* name, const char* summary, const std::string& examples) {
    return {app_, table_.emplace_back(CommandEntry{name, summary, {}}), examples};
  }

  void declare_scenario_commands() {
    const auto* set_help = "Change a setting, such as network.loss=0.1; may be repeated";
    declare("run", "Run scenarios; with none, the paper's example",
            "  dapac run --example steer --report steer.html\n"
            "  dapac run my.yaml --set network.loss=10% --seeds 1..1000")
        .paths(run_.paths, false)
        .options("--example", "NAME", run_.examples,
                 "Run a built-in scenario; `dapac examples` lists them")
        .offering(Offer::examples)
        .options("--set", "KEY=VALUE", run_.overrides, set_help)
        .option("--seed", "S", run_.seed, "Use this seed instead of the scenario's")
        .option("--seeds", "A..B", run_.seeds, "Run once with each seed from A to B")
        .option("--jobs", "J", run_.jobs, "How many runs at once (default: one for each core)")
        .option("--transport", "sim|tcp", run_.transport,
                "The simulated network (default), or real sockets")
        .flag("--json", run_.json, "Print a line of JSON for each run")
        .flag("--strict", run_.strict, "Fail a run that has a warning")
        .flag("--fail-fast", run_.fail_fast, "Start no run after the first failure")
        .option("--junit", "FILE", run_.junit, "Write a JUnit case for each run")
        .option("--trace", "FILE", run_.trace, "Write every event as JSON Lines")
        .option("--trace-level", "summary|full", run_.trace_level,
                "A summary (default), or every row and byte")
        .option("--report", "FILE", run_.report, "Write an HTML page with pictures of the run")
        .option("--out", "DIR", run_.out,
                "Write each named user's message as DIR/USER, or its bundle into DIR/USER/")
        .option("--loot", "DIR", run_.loot, "Write what each user stole into DIR/USER/")
        .option("--max-memory", "SIZE", run_.max_memory,
                "The most memory to use (default: 80% of the machine's)")
        .option("--resume", "FILE", run_.resume,
                "Record finished runs in FILE, and skip those already there")
        .option("--shard", "I/N", run_.shard,
                "Do the I-th of N parts of the swarm, for `dapac merge`")
        .option("--listen", "HOST:PORT", run_.listen,
                "Accept workers at this address; with --jobs 0, only they do runs")
        .option("--keys", "DIR", run_.keys, "The cluster's keys, from `dapac keys`")
        .logs(log_)
        .does(chosen_, [this] { return run_command(run_); });
    declare("shrink", "Cut a failing scenario down to a small one that fails for the same cause",
            "  dapac shrink my.yaml --seed 17 --out small.yaml")
        .paths(run_.paths, false)
        .options("--example", "NAME", run_.examples, "Start from a built-in scenario")
        .offering(Offer::examples)
        .options("--set", "KEY=VALUE", run_.overrides, set_help)
        .option("--seed", "S", run_.seed, "The seed with which it fails (default: the scenario's)")
        .option("--out", "FILE", run_.out, "Write the small scenario there instead of printing it")
        .option("--max-memory", "SIZE", run_.max_memory,
                "The most memory to use (default: 80% of the machine's)")
        .logs(log_)
        .does(chosen_, [this] { return shrink_command(run_); });
    declare(
        "examples", "List the built-in scenarios, or print one",
        "  dapac examples\n  dapac examples paper > my.yaml\n  dapac examples hospital --out demo")
        .option("NAME", "NAME", example_, "The scenario to print")
        .offering(Offer::examples)
        .option("--out", "DIR", example_folder_,
                "Write it there instead, with the files that it needs")
        .does(chosen_, [this] { return examples_command(example_, example_folder_); });
    declare("check", "Validate scenarios and schemes without running them", "  dapac check my.yaml")
        .paths(check_.paths, true)
        .options("--set", "KEY=VALUE", check_.overrides, set_help)
        .logs(log_)
        .does(chosen_, [this] { return check_command(check_); });
  }

  void declare_analysis_commands() {
    const auto* collusion_help =
        "How many colluding servers hardened, gated, sealed or striped withstands (default 1)";
    declare("schemes", "List the schemes, or print one as a file to start from",
            "  dapac schemes\n  dapac schemes gated -n 4 > mine.yaml")
        .option("NAME", "NAME", schemes_.name, "The scheme to print")
        .offering(Offer::schemes)
        .option("-n", "N", schemes_.n, "The number of attributes (default 3)")
        .option("-k", "K", schemes_.k,
                "The number of values of each attribute, or a list; some schemes pick their groups "
                "by them")
        .option("--collusion", "T", schemes_.collusion, collusion_help)
        .does(chosen_, [this] { return schemes_command(schemes_); });
    declare("audit", "Prove a scheme safe, or find an attack and run it",
            "  dapac audit -n 3 -k 2 --flaw shared-permutation\n  dapac audit my.yaml --scheme "
            "hardened --coalition 1,2")
        .option("FILE", "FILE", audit_.path,
                "A scheme file, or a scenario whose attributes, scheme and flaws to audit")
        .option("-n", "N", audit_.n, "The number of attributes")
        .option("-k", "K", audit_.k,
                "The number of values of each attribute, or a list such as 2,3,5")
        .option("--scheme", "NAME", audit_.scheme,
                "A name from `dapac schemes`, or a scheme file (default: paper)")
        .offering(Offer::schemes)
        .option(
            "--collusion", "T", audit_.collusion,
            "Judge every set of T servers, under a scheme file or a built-in scheme that takes T")
        .options("--flaw", "NAME", audit_.flaws, "Add a deliberate flaw; may be repeated")
        .offering(Offer::flaws)
        .options("--coalition", "1,2", audit_.coalitions,
                 "Audit these servers together, instead of each alone")
        .option("--histories", "COUNT", audit_.histories,
                "How many random sequences of attacks to try (default: 40,000 at most)")
        .option("--seed", "S", audit_.seed, "The seed for those sequences (default 1)")
        .option("--jobs", "J", audit_.jobs, "How many to try at once (default: one for each core)")
        .option("--attack", "FILE", audit_.attack,
                "Write a scenario that carries out the attack found")
        .option("--report", "FILE", audit_.report,
                "Write an HTML page with the groups, verdicts and attack")
        .flag("--strict", audit_.strict,
              "Exit with 1 if a user or an audited set of servers learns anything")
        .flag("--json", audit_.json, "Print JSON")
        .logs(log_)
        .does(chosen_, [this] { return audit_command(audit_); });
    declare("sweep", "Measure each scheme's costs, and compare them with its formulas",
            "  dapac sweep -n 2..6 -k 2..4 --report sweep.html")
        .option("FILE", "FILE", sweep_.path,
                "A scenario, on whose attributes to compare the schemes")
        .option("-n", "A..B", sweep_.n, "The numbers of attributes to try (default 2..6)")
        .option(
            "-k", "A..B", sweep_.k,
            "The numbers of values to try (default 2..4), or one for each attribute, as in 2,3,5")
        .option("--scheme", "A,B", sweep_.schemes,
                "Names or scheme files (default: the built-in schemes)")
        .offering(Offer::schemes)
        .option("--collusion", "A..B", sweep_.collusion,
                "How many servers may collude: a T, or a range (default 1)")
        .flag("--formulas", sweep_.formulas, "Run nothing, and calculate the costs")
        .option("--message-size", "SIZE", sweep_.message_size,
                "The size of a message, before rounding up to whole chunks (default 960 B)")
        .option("--max-memory", "SIZE", sweep_.max_memory,
                "Skip any point that needs more memory than this")
        .option("--csv", "FILE", sweep_.csv, "Write a row for each point")
        .option("--latex", "FILE", sweep_.latex, "Write tables and figures for a paper")
        .option("--report", "FILE", sweep_.report, "Write an HTML page with charts")
        .flag("--json", sweep_.json, "Print a line of JSON for each point")
        .logs(log_)
        .does(chosen_, [this] { return sweep_command(sweep_); });
    declare("design", "Find the cheapest safe scheme of groups and masks, with a proof",
            "  dapac design -n 4 -k 2 --out best.yaml\n  dapac design my.yaml --collusion 2")
        .option("FILE", "FILE", design_.path, "A scenario, for whose attributes to design")
        .option("-n", "N", design_.n, "The number of attributes, up to 8")
        .option("-k", "K", design_.k,
                "The number of values of each attribute, or a list such as 2,3,5")
        .option("--collusion", "T", design_.collusion, "How many servers may collude (default 1)")
        .option("--public", "1,3", design_.public_attributes,
                "The attributes that every server may know")
        .option("--out", "FILE", design_.out, "Write the scheme file")
        .flag("--json", design_.json, "Print JSON")
        .logs(log_)
        .does(chosen_, [this] { return design_command(design_); });
    declare("calibrate",
            "Time real servers on this machine, and print a scenario's `compute` section",
            "  dapac calibrate --scheme sealed")
        .option("--scheme", "NAME", timed_scheme_,
                "Fit this scheme, instead of a middle between several")
        .offering(Offer::schemes)
        .logs(log_)
        .does(chosen_, [this] { return calibrate_command(timed_scheme_); });
    declare("trace", "Summarise a saved trace, or list its events",
            "  dapac run --trace run.jsonl\n  dapac trace run.jsonl --report run.html\n"
            "  dapac trace run.jsonl --events --user alice")
        .option("FILE", "FILE", trace_.path,
                "A file from `dapac run --trace`, or - for standard input")
        .option("--report", "FILE", trace_.report, "Write an HTML page with pictures of the run")
        .option("--perfetto", "FILE", trace_.perfetto, "Write a timeline for the Perfetto viewer")
        .flag("--events", trace_.events, "Print the events as sentences, instead of a summary")
        .option("--user", "NAME", trace_.user, "With --events: only this user's")
        .option("--server", "NAME", trace_.server, "With --events: only those at this server")
        .option("--step", "N", trace_.step, "With --events: only those of this step, from 1")
        .options("--kind", "A,B", trace_.kinds,
                 "With --events: only these kinds, such as reject,drop")
        .flag("--json", trace_.json, "Print JSON")
        .logs(log_)
        .does(chosen_, [this] { return trace_command(trace_); });
  }

  void declare_cluster_commands() {
    declare("merge", "Judge the shards of a swarm as one",
            "  dapac run my.yaml --seeds 1..1000 --shard 1/2 --resume 1.resume\n"
            "  dapac run my.yaml --seeds 1..1000 --shard 2/2 --resume 2.resume\n"
            "  dapac merge 1.resume 2.resume --junit swarm.xml")
        .paths(merge_.paths, true, "The shards' resume files")
        .flag("--json", merge_.json, "Print a line of JSON for each run")
        .option("--junit", "FILE", merge_.junit, "Write a JUnit case for each run")
        .logs(log_)
        .does(chosen_, [this] { return merge_command(merge_); });
    declare("keys", "Make the certificates for one cluster", "  dapac keys cluster")
        .option("DIR", "DIR", key_folder_, "Where to write them")
        .does(chosen_, [this] { return keys_command(key_folder_); });
    declare("worker", "Do runs for a coordinator, which is a `dapac run --listen`",
            "  dapac worker 127.0.0.1:7070 --keys cluster")
        .option("ADDRESS", "HOST:PORT", worker_.address, "The coordinator, which may start later")
        .option("--keys", "DIR", worker_.keys, "The cluster's keys, from `dapac keys`")
        .option("--jobs", "J", worker_.jobs, "How many runs at once (default: one for each core)")
        .option("--max-memory", "SIZE", worker_.max_memory,
                "The most memory to use (default: 80% of the machine's)")
        .logs(log_)
        .does(chosen_, [this] { return worker_command(worker_); });
  }

  void declare_setup_commands() {
    declare("schema", "Print the JSON Schema of scenarios or of scheme files, for an editor",
            "  dapac schema scenario > scenario.schema.json")
        .option("KIND", "scenario|scheme", topic_, "Either scenario or scheme")
        .does(chosen_, [this] { return schema_command(topic_); });
    declare("completion", "Print a script that completes dapac's arguments in a shell",
            "  source <(dapac completion bash)")
        .option("SHELL", "bash|zsh|fish", topic_, "One of bash, zsh and fish")
        .does(chosen_, [this] { return completion_command(topic_, table_); });
  }

  CLI::App app_{"Simulates distributed attribute-based private access control.", "dapac"};
  std::function<ExitStatus()> chosen_;
  std::vector<CommandEntry> table_;
  LogArguments log_;
  RunArguments run_;
  Option example_;
  Option example_folder_;
  CheckArguments check_;
  SchemesArguments schemes_;
  AuditArguments audit_;
  SweepArguments sweep_;
  DesignArguments design_;
  Option timed_scheme_;
  TraceArguments trace_;
  MergeArguments merge_;
  Option key_folder_;
  WorkerArguments worker_;
  Option topic_;
};

ExitStatus guarded_main(int argc, const char* const* argv) {
  try {
    const auto status = CommandLine(argc > 0 ? argv[0] : "dapac").execute(argc, argv);
    if (log_has_failed()) return ExitStatus::trouble;
    if (!print_failure()) return status;
    // `| head` is no mistake, so it gets no message.
    if (print_failure() != std::errc::broken_pipe) {
      log_error("dapac: cannot write to standard output: " + print_failure().message());
    }
  } catch (const InputError& error) {
    log_error(error.what());
    return ExitStatus::bad_input;
  } catch (const std::exception& error) {
    log_error("dapac: " + printable(error.what()));
  }
  return ExitStatus::trouble;
}

}  // namespace
}  // namespace dapac

int main(int argc, char** argv) {
  dapac::prepare_process();
#ifdef DAPAC_MIMALLOC
  // mimalloc cannot throw, and would abort without a word.
  mi_register_error(
      [](int error, void* /*context*/) {
        if (error != ENOMEM) return;
        dapac::print_diagnostic("dapac: out of memory\n");
        std::_Exit(static_cast<int>(dapac::ExitStatus::trouble));
      },
      nullptr);
#endif
  return static_cast<int>(dapac::guarded_main(argc, argv));
}
