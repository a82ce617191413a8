#include "cli/capacity.hpp"
#include "cli/input/scenario/scenario_reader.hpp"
#include "cli/logging.hpp"
#include "cli/options.hpp"
#include "cli/process/console.hpp"
#include "cli/process/progress_bar.hpp"
#include "cli/report/export/exposure_csv.hpp"
#include "cli/report/export/records.hpp"
#include "cli/report/html/html.hpp"
#include "cli/report/text/audit_text.hpp"
#include "cli/system_options.hpp"

namespace dapac {
namespace {

/// The file's scenario, or an empty one on numbered attributes, with the options' scheme and flaws.
Scenario scenario_to_audit(const AuditArguments& arguments, FilePlan& files) {
  auto scheme = arguments.scheme;
  auto loaded = scenario_or_scheme(arguments.path, arguments.overrides, scheme, files);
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
  auto scenario = loaded ? std::move(*loaded) : Scenario(attributes, bound);
  scenario.scheme = bound;
  for (const auto& list : arguments.flaws) {
    for (const auto& name : split_at_commas(list)) {
      const auto flaw = keyword_option<Flaw>("--flaw", name, "flaw");
      if (std::ranges::count(scenario.flaws, flaw) == 0) scenario.flaws.push_back(flaw);
    }
  }
  for (const auto flaw : scenario.flaws) {
    if (const auto why = why_pointless(flaw, scenario.flaws, scenario.scheme)) refuse_usage(*why);
  }
  scenario.code = code_with(scenario.flaws);
  return scenario;
}

AuditRequest request_in(const AuditArguments& arguments, const Scenario& scenario) {
  AuditRequest request{transformed(arguments.coalitions, [&](const std::string& list) {
    const auto servers =
        members(servers_option("--coalition", list, names_of(scenario.attributes)));
    return Coalition(servers.begin(), servers.end());
  })};
  if (!scenario.users.empty()) request.cheater = scenario.users.front();
  request.liars = scenario.lying_servers();
  request.timing = timing_of(scenario);
  request.population = scenario.known_population();
  const bool is_file = SchemeChoice(scenario.scheme.description()).file() != nullptr;
  if (request.coalitions.empty()) {
    request.collusion = is_file ? 1 : scenario.scheme.collusion();
    for (const auto server : scenario.scheme.shape().servers()) {
      request.coalitions.push_back({server});
    }
    for (const auto& observer : scenario.observers) {
      if (!index_of(request.coalitions, observer.watches)) {
        request.coalitions.push_back(observer.watches);
      }
    }
  }
  if (is_file && arguments.collusion) {
    request.collusion = parse_option("--collusion", *arguments.collusion, parse_count,
                                     CountRange{1, scenario.attributes.size() - 1});
  }
  return request;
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
  const auto scenario = scenario_to_audit(arguments, files);
  const auto plan = search_plan(arguments);
  const auto request = request_in(arguments, scenario);
  files.writes("--attack", arguments.attack, Output::attack);
  files.writes("--report", arguments.report);
  if (arguments.exposure && !request.population) {
    refuse_usage("--exposure needs a scenario with a `population` or a staff list");
  }
  files.writes("--exposure", arguments.exposure);
  open_outputs(files);

  SchemeAudit found;
  try {
    ProgressBar progress;
    found = audit_scheme(scenario, request, plan, logging_phases(Logger::audit, progress.hook()));
  } catch (const OutOfReach& limit) {
    refuse_usage(
        "an exact answer is out of reach: {}. An observer can measure it by sampling: see `dapac "
        "examples curious-server`.",
        limit.what());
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
  if (arguments.report) replace_file(*arguments.report, audit_page(scenario, scenario.name, found));
  if (arguments.exposure) {
    replace_file(*arguments.exposure,
                 [&](std::ostream& file) { write_exposure_csv(file, scenario, found); });
  }
  auto out = stdout_text();
  describe_audit(out, scenario, found);
  print(arguments.json ? audit_json(scenario, found) + "\n" : out.text());
  return found.verdict.passes(arguments.strict) ? ExitStatus::held : ExitStatus::failed;
}

}  // namespace dapac
