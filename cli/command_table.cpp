#include "cli/command_table.hpp"

#include "cli/completion.hpp"
#include "cli/options.hpp"

namespace dapac {
namespace {

constexpr auto* memory_help = "The most memory to use (default: 80% of the machine's)";
constexpr auto* set_help = "Change a setting, such as network.loss=0.1; may be repeated";
constexpr auto* keys_help = "The cluster's keys, from `dapac keys`";
constexpr auto* program_help =
    "Let a shell command play a server, user or observer, or all of them; may be repeated";
constexpr auto* replicas_help = "How many replicas each server has (default 1)";
constexpr auto* jobs_help = "How many runs at once (default: one for each core)";

}  // namespace

std::vector<std::string> OptionEntry::names() const {
  return is_positional() ? Arguments{} : split_at_commas(spelling);
}

/// Fills in one command's entry.
class CommandTable::Declaration {
 public:
  explicit Declaration(CommandEntry& entry) : entry_(entry) {
    enter("-h,--help", "", {}, "Print the help");
  }

  Declaration& option(const char* name, const char* kind, Option& value, const char* help) {
    return enter(name, kind, &value, help);
  }

  /// An option that may be given many times.
  Declaration& options(const char* name, const char* kind, Arguments& values, const char* help) {
    return enter(name, kind, &values, help);
  }

  Declaration& paths(Arguments& values, bool required,
                     const char* help = "Scenario files, or folders of them") {
    enter("FILE", "FILE", &values, help);
    entry_.options.back().required = required;
    return *this;
  }

  Declaration& flag(const char* name, bool& wanted, const char* help) {
    return enter(name, "", &wanted, help);
  }

  /// For the value of the option just declared.
  Declaration& offering(Offer offer) {
    entry_.options.back().offer = offer;
    return *this;
  }

  Declaration& logs(LogArguments& log) {
    enter("-v,--verbose", "", &log.verbosity,
          "Log the story of the work; -vv adds every query and answer");
    options("--log", "LEVELS", log.levels, "A level, or a list such as warn,server=debug");
    return option("--log-file", "FILE", log.file, "Write the log there, and not to standard error");
  }

  Declaration& programs(ProgramArguments& outside, const char* help) {
    options("--program", "ROLE[:NAME]=COMMAND", outside.assignments, help);
    return option("--program-timeout", "TIME", outside.timeout,
                  "How long a program may take over one line (default 10s)");
  }

  void does(std::function<ExitStatus()> action) { entry_.action = std::move(action); }

 private:
  Declaration& enter(const char* spelling, const std::string& kind, OptionEntry::Target target,
                     const char* help) {
    auto offer = kind.find('|') == std::string::npos ? Offer::nothing : Offer::choices;
    if (kind == "FILE") offer = Offer::files;
    if (kind == "DIR") offer = Offer::folders;
    entry_.options.push_back({spelling, kind, help, offer, target});
    return *this;
  }

  CommandEntry& entry_;
};

CommandTable::CommandTable(const char* program) {
  run_.program = merge_.program = program;
  declare_scenario_commands();
  declare_analysis_commands();
  declare_cluster_commands();
  declare_setup_commands();
}

CommandTable::Declaration CommandTable::declare(const char* name, const char* summary,
                                                const char* examples) {
  return Declaration(commands_.emplace_back(CommandEntry{name, summary, examples}));
}

void CommandTable::declare_scenario_commands() {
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
      .option("--jobs", "J", run_.jobs, jobs_help)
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
      .option("--views", "DIR", run_.views, "Write what each observer saw, and the truth, into DIR")
      .option("--loot", "DIR", run_.loot, "Write what each user stole into DIR/USER/")
      .option("--max-memory", "SIZE", run_.max_memory, memory_help)
      .option("--resume", "FILE", run_.resume,
              "Record finished runs in FILE, and skip those already there")
      .option("--shard", "I/N", run_.shard,
              "Do the I-th of N parts of the swarm, for `dapac merge`")
      .option("--listen", "HOST:PORT", run_.listen,
              "Accept workers at this address; with --jobs 0, only they do runs")
      .option("--keys", "DIR", run_.keys, keys_help)
      .programs(run_.outside, program_help)
      .logs(log_)
      .does([this] { return run_command(run_); });
  declare("shrink", "Cut a failing scenario down to a small one that fails for the same cause",
          "  dapac shrink my.yaml --seed 17 --out small.yaml")
      .paths(run_.paths, false)
      .options("--example", "NAME", run_.examples, "Start from a built-in scenario")
      .offering(Offer::examples)
      .options("--set", "KEY=VALUE", run_.overrides, set_help)
      .option("--seed", "S", run_.seed, "The seed with which it fails (default: the scenario's)")
      .option("--out", "FILE", run_.out, "Write the small scenario there instead of printing it")
      .option("--max-memory", "SIZE", run_.max_memory, memory_help)
      .programs(run_.outside, program_help)
      .logs(log_)
      .does([this] { return shrink_command(run_); });
  declare(
      "examples", "List the built-in scenarios, or print one",
      "  dapac examples\n  dapac examples paper > my.yaml\n  dapac examples hospital --out demo")
      .option("NAME", "NAME", example_, "The scenario to print")
      .offering(Offer::examples)
      .option("--out", "DIR", example_folder_,
              "Write it there instead, with the files that it needs")
      .does([this] { return examples_command(example_, example_folder_); });
  declare("check", "Validate scenarios and schemes without running them", "  dapac check my.yaml")
      .paths(check_.paths, true)
      .options("--set", "KEY=VALUE", check_.overrides, set_help)
      .logs(log_)
      .does([this] { return check_command(check_); });
}

void CommandTable::declare_analysis_commands() {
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
      .does([this] { return schemes_command(schemes_); });
  declare("audit", "Prove a scheme safe, or find an attack and run it",
          "  dapac audit -n 3 -k 2 --flaw shared-permutation\n  dapac audit my.yaml --scheme "
          "hardened --coalition 1,2")
      .option("FILE", "FILE", audit_.path,
              "A scheme file, or a scenario whose attributes, scheme and flaws to audit")
      .options("--set", "KEY=VALUE", audit_.overrides, set_help)
      .option("-n", "N", audit_.n, "The number of attributes")
      .option("-k", "K", audit_.k,
              "The number of values of each attribute, or a list such as 2,3,5")
      .option("--scheme", "NAME", audit_.scheme,
              "A name from `dapac schemes`, or a scheme file (default: paper)")
      .offering(Offer::schemes)
      .option("--collusion", "T", audit_.collusion,
              "Judge every set of T servers, under a scheme file or a built-in scheme that takes T")
      .option("--replicas", "COUNT", audit_.replicas, replicas_help)
      .options("--flaw", "NAME", audit_.flaws, "Add a deliberate flaw; may be repeated")
      .offering(Offer::flaws)
      .options("--coalition", "1,2", audit_.coalitions,
               "Audit these servers together, instead of each alone")
      .option("--histories", "COUNT", audit_.histories,
              "How many random sequences of attacks to try (default: 40,000 at most)")
      .option("--seed", "S", audit_.seed, "The seed for those sequences (default 1)")
      .option("--jobs", "J", audit_.jobs, "How many to try at once (default: one for each core)")
      .option("--attack", "FILE", audit_.attack,
              "Write a scenario that carries out the attack, or shows a program's difference")
      .option("--certificate", "FILE", audit_.certificate,
              "Write the proof, for dapac-verify to check")
      .option("--latex", "FILE", audit_.latex,
              "Write the scheme and its proof or attack, for a paper")
      .option("--exposure", "FILE", audit_.exposure,
              "Write a CSV file of what servers know of each person")
      .option("--report", "FILE", audit_.report,
              "Write an HTML page with the groups, verdicts and attack")
      .flag("--strict", audit_.strict,
            "Exit with 1 if a user or an audited set of servers learns anything")
      .flag("--json", audit_.json, "Print JSON")
      .programs(audit_.outside,
                "Test a shell command as a server against dapac's own; may be repeated")
      .logs(log_)
      .does([this] { return audit_command(audit_); });
  declare("vectors", "Print test vectors for an implementation, as JSON lines",
          "  dapac vectors\n  dapac vectors -n 4 -k 3 --scheme sealed > sealed.jsonl")
      .option("FILE", "FILE", vectors_.path,
              "A scheme file, or a scenario whose attributes and scheme to take")
      .option("-n", "N", vectors_.n, "The number of attributes (default 3)")
      .option("-k", "K", vectors_.k,
              "The number of values of each attribute, or a list such as 2,3,5 (default 2)")
      .option("--scheme", "NAME", vectors_.scheme,
              "A name from `dapac schemes`, or a scheme file (default: paper)")
      .offering(Offer::schemes)
      .option("--collusion", "T", vectors_.collusion, collusion_help)
      .option("--replicas", "COUNT", vectors_.replicas, replicas_help)
      .does([this] { return vectors_command(vectors_); });
  declare("sweep", "Measure each scheme's costs, and compare them with its formulas",
          "  dapac sweep -n 2..6 -k 2..4 --report sweep.html")
      .option("FILE", "FILE", sweep_.path, "A scenario, on whose attributes to compare the schemes")
      .options("--set", "KEY=VALUE", sweep_.overrides, set_help)
      .option("-n", "A..B", sweep_.n, "The numbers of attributes to try (default 2..6)")
      .option("-k", "A..B", sweep_.k,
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
      .does([this] { return sweep_command(sweep_); });
  declare("design", "Find the cheapest safe scheme of groups and masks, with a proof",
          "  dapac design -n 4 -k 2 --out best.yaml\n  dapac design my.yaml --collusion 2\n"
          "  dapac design -n 3..8 -k 2..10 --bound-only")
      .option("FILE", "FILE", design_.path, "A scenario, for whose attributes to design")
      .options("--set", "KEY=VALUE", design_.overrides, set_help)
      .option("-n", "N", design_.n, "The number of attributes, up to 8, or a range such as 3..8")
      .option("-k", "K", design_.k,
              "The number of values of each attribute, a range, or a list such as 2,3,5")
      .option("--collusion", "T", design_.collusion,
              "How many servers may collude (default 1), or a range")
      .option("--public", "1,3", design_.public_attributes,
              "The attributes that every server may know")
      .option("--out", "FILE", design_.out, "Write the scheme file")
      .flag("--bound-only", design_.bound_only, "Build and audit no scheme")
      .option("--histories", "COUNT", design_.histories,
              "How many random histories the audit of a scheme plays")
      .option("--latex", "FILE", design_.latex, "Write tables of the bounds and their formulas")
      .flag("--json", design_.json, "Print JSON")
      .logs(log_)
      .does([this] { return design_command(design_); });
  declare("calibrate",
          "Time real servers on this machine, and print a scenario's `compute` section",
          "  dapac calibrate --scheme sealed")
      .option("--scheme", "NAME", timed_scheme_,
              "Fit this scheme, instead of a middle between several")
      .offering(Offer::schemes)
      .logs(log_)
      .does([this] { return calibrate_command(timed_scheme_); });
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
      .does([this] { return trace_command(trace_); });
}

void CommandTable::declare_cluster_commands() {
  declare("merge", "Judge the shards of a swarm as one",
          "  dapac run my.yaml --seeds 1..1000 --shard 1/2 --resume 1.resume\n"
          "  dapac run my.yaml --seeds 1..1000 --shard 2/2 --resume 2.resume\n"
          "  dapac merge 1.resume 2.resume --junit swarm.xml")
      .paths(merge_.paths, true, "The shards' resume files, or folders of them")
      .flag("--json", merge_.json, "Print a line of JSON for each run")
      .option("--junit", "FILE", merge_.junit, "Write a JUnit case for each run")
      .logs(log_)
      .does([this] { return merge_command(merge_); });
  declare("keys", "Make the certificates for one cluster", "  dapac keys cluster")
      .option("DIR", "DIR", key_folder_, "Where to write them")
      .does([this] { return keys_command(key_folder_); });
  declare("worker", "Do runs for a coordinator, which is a `dapac run --listen`",
          "  dapac worker 127.0.0.1:7070 --keys cluster")
      .option("ADDRESS", "HOST:PORT", worker_.address, "The coordinator, which may start later")
      .option("--keys", "DIR", worker_.keys, keys_help)
      .option("--jobs", "J", worker_.jobs, jobs_help)
      .option("--max-memory", "SIZE", worker_.max_memory, memory_help)
      .logs(log_)
      .does([this] { return worker_command(worker_); });
}

void CommandTable::declare_setup_commands() {
  declare("schema", "Print the JSON Schema of scenarios or of scheme files, for an editor",
          "  dapac schema scenario > scenario.schema.json")
      .option("KIND", "scenario|scheme", topic_, "Either scenario or scheme")
      .does([this] { return schema_command(topic_); });
  declare("completion", "Print a script that completes dapac's arguments in a shell",
          "  source <(dapac completion bash)")
      .option("SHELL", "bash|zsh|fish", topic_, "One of bash, zsh and fish")
      .does([this] { return completion_command(topic_, commands_); });
}

}  // namespace dapac
