#include "adversary/privacy/guesser.hpp"
#include "cli/capacity.hpp"
#include "cli/input/scenario/scenario_reader.hpp"
#include "cli/logging.hpp"
#include "cli/options.hpp"
#include "cli/process/console.hpp"
#include "cli/process/progress_bar.hpp"
#include "cli/report/export/records.hpp"
#include "cli/report/html/html.hpp"
#include "cli/report/text/audit_text.hpp"
#include "cli/system_options.hpp"

namespace dapac {
namespace {

/// The file's system or a numbered one, with the options' scheme and flaws.
Scenario system_to_audit(const AuditArguments& arguments, FilePlan& files) {
  auto scheme = arguments.scheme;
  auto loaded = scenario_or_scheme(arguments.path, scheme, files);
  if (loaded && (arguments.n || arguments.k)) {
    refuse_usage("give a scenario file or -n and -k, not both");
  }
  SchemeChoice choice =
      loaded ? SchemeChoice(loaded->scheme.description()) : SchemeChoice(SchemeKind::paper);
  const auto usual_collusion = loaded ? collusion_in(*loaded) : 1;
  if (scheme) choice = scheme_option("--scheme", *scheme, files);
  if (!loaded && !arguments.k && !choice.file()) {
    refuse_usage(
        "audit needs a scenario, a scheme file, or -n and -k, as in `dapac audit -n 3 -k 2`");
  }
  const auto attributes =
      loaded ? loaded->attributes : numbered_system(arguments.n, arguments.k.value_or("2"), choice);
  if (const auto why = choice.why_unfit(attributes.size())) refuse_usage(*why);
  if (const auto warning = binding_warning(choice, attributes)) warn(*warning);
  // For a scheme file, --collusion changes only what is judged.
  const auto collusion = choice.file() ? 1
                                       : collusion_option(arguments.collusion, choice,
                                                          attributes.size(), usual_collusion);
  const auto bound = scheme_on(attributes, choice, collusion);
  auto system = loaded ? std::move(*loaded) : Scenario(attributes, bound);
  system.scheme = bound;
  for (const auto& list : arguments.flaws) {
    for (const auto& name : split_at_commas(list)) {
      const auto flaw = keyword_option<Flaw>("--flaw", name, "flaw");
      if (std::ranges::count(system.flaws, flaw) == 0) system.flaws.push_back(flaw);
    }
  }
  for (const auto flaw : system.flaws) {
    if (const auto why = why_pointless(flaw, system.flaws, system.scheme)) refuse_usage(*why);
  }
  system.code = code_with(system.flaws);
  return system;
}

AuditedSets audited_sets_in(const AuditArguments& arguments, const Scenario& system) {
  AuditedSets audited_sets{transformed(arguments.coalitions, [&](const std::string& list) {
    const auto servers = members(servers_option("--coalition", list, names_of(system.attributes)));
    return Coalition(servers.begin(), servers.end());
  })};
  const bool is_file = SchemeChoice(system.scheme.description()).file() != nullptr;
  if (audited_sets.coalitions.empty()) {
    audited_sets.collusion = is_file ? 1 : system.scheme.collusion();
    for (const auto server : system.scheme.shape().servers()) {
      audited_sets.coalitions.push_back({server});
    }
    for (const auto& observer : system.observers) {
      if (!index_of(audited_sets.coalitions, observer.watches)) {
        audited_sets.coalitions.push_back(observer.watches);
      }
    }
  }
  if (is_file && arguments.collusion) {
    audited_sets.collusion = parse_option("--collusion", *arguments.collusion, parse_count,
                                          CountRange{1, system.attributes.size() - 1});
  }
  return audited_sets;
}

SearchPlan search_plan(const AuditArguments& arguments) {
  SearchPlan plan{.histories = {}, .jobs = jobs_option(arguments.jobs, 1)};
  if (arguments.histories) {
    plan.histories = parse_option("--histories", *arguments.histories, parse_count, CountRange{});
  }
  if (arguments.seed) {
    plan.seed = as<Seed>(parse_option("--seed", *arguments.seed, parse_count, CountRange{}));
  }
  return plan;
}

}  // namespace

ExitStatus audit_command(const AuditArguments& arguments) {
  FilePlan files;
  const auto system = system_to_audit(arguments, files);
  const auto plan = search_plan(arguments);
  const auto audited_sets = audited_sets_in(arguments, system);
  files.writes("--attack", arguments.attack, Output::attack);
  files.writes("--report", arguments.report);
  open_outputs(files);

  SchemeAudit found;
  try {
    ProgressBar progress;
    found =
        audit_scheme(system, audited_sets, plan, logging_phases(Logger::audit, progress.hook()));
  } catch (const OutOfReach& limit) {
    refuse_usage(
        "an exact answer is out of reach: {}. {}", limit.what(),
        Guesser::can_study(system.scheme)
            ? "An observer can measure it by sampling: see `dapac examples curious-server`."
            : "It is too large for an observer too: try fewer attributes or values.");
  }
  log_info(Logger::audit,
           fmt::format("the verdict is {} on secrecy, and {} on privacy",
                       keyword(found.verdict.secrecy), keyword(found.verdict.privacy)));
  if (arguments.attack && found.attack) {
    replace_file(*arguments.attack, attack_scenario(*found.attack));
  }
  if (arguments.attack && !found.attack) {
    warn("--attack wrote nothing, since there is no attack");
    if (std::filesystem::is_regular_file(*arguments.attack)) {
      warn(*arguments.attack + " is not from this audit");
    }
  }
  if (arguments.report) replace_file(*arguments.report, audit_page(system, found));
  auto out = stdout_text();
  describe_audit(out, system, found);
  print(arguments.json ? audit_json(system, found) + "\n" : out.text());
  return found.verdict.passes(arguments.strict) ? ExitStatus::held : ExitStatus::failed;
}

}  // namespace dapac
