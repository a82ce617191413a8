#include "actors/run_error.hpp"
#include "cli/capacity.hpp"
#include "cli/input/scenario/scenario_reader.hpp"
#include "cli/logging.hpp"
#include "cli/options.hpp"
#include "cli/process/console.hpp"
#include "cli/process/progress_bar.hpp"
#include "cli/process/signals.hpp"
#include "cli/program_options.hpp"
#include "cli/report/export/exposure_csv.hpp"
#include "cli/report/export/records.hpp"
#include "cli/report/html/html.hpp"
#include "cli/report/latex/documents.hpp"
#include "cli/report/text/audit_text.hpp"
#include "cli/system_options.hpp"

namespace dapac {
namespace {

Scenario scenario_to_audit(const AuditArguments& arguments, FilePlan& files) {
  auto scenario = scenario_of_options(arguments, files);
  for (const auto& list : arguments.flaws) {
    for (const auto& name : split_at_commas(list)) {
      const auto flaw = keyword_option<Flaw>("--flaw", name, "flaw");
      if (std::ranges::count(scenario.flaws, flaw) == 0) scenario.flaws.push_back(flaw);
    }
  }
  for (const auto flaw : scenario.flaws) {
    if (const auto why =
            why_pointless(flaw, scenario.flaws, scenario.scheme, scenario.replicas.replicated())) {
      refuse_usage(*why);
    }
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
  SearchPlan plan{.histories = histories_option(arguments.histories),
                  .jobs = jobs_option(arguments.jobs, 1)};
  if (arguments.seed) {
    plan.seed = as<Seed>(parse_option("--seed", *arguments.seed, parse_count, CountRange{}));
  }
  return plan;
}

ProgramSettings programs_to_audit(const AuditArguments& arguments, const Scenario& scenario) {
  for (const auto& text : arguments.outside.assignments) {
    if (!text.starts_with("user") && !text.starts_with("observer")) continue;
    refuse_usage(
        "an audit tests only the program for a server; `dapac run` tests a user or an observer, in "
        "a scenario with `observers`");
  }
  return program_settings(arguments.outside, {&scenario, 1});
}

void write_certificate(const std::string& path, const System& system, const SchemeAudit& found) {
  const auto leave_out = [&](const std::string& reason) {
    warn_of_unwritten("--certificate", path, reason);
  };
  if (found.verdict.secrecy != SecrecyVerdict::proved) return leave_out("secrecy is not proved");
  if (!std::ranges::all_of(system.flaws, is_of_users)) {
    return leave_out("a certificate is about sound servers, and these have a flaw");
  }
  if (found.proof.is_cut()) {
    return leave_out(
        fmt::format("a certificate covers at most {} attributes", most_certified_attributes));
  }
  replace_file(path, certificate_json(system.scheme, found.proof));
}

/// A difference goes before an attack, which an audit without the program still writes.
void write_attack(const std::string& path, const SchemeAudit& found) {
  if (found.conformance && found.conformance->difference) {
    return replace_file(path, scenario_text(found.conformance->difference->replay));
  }
  if (found.attack) return replace_file(path, attack_scenario(*found.attack));
  warn_of_unwritten("--attack", path, "there is no attack");
}

}  // namespace

ExitStatus audit_command(const AuditArguments& arguments) {
  FilePlan files;
  const auto scenario = scenario_to_audit(arguments, files);
  const auto plan = search_plan(arguments);
  const auto request = request_in(arguments, scenario);
  files.writes("--attack", arguments.attack, Output::attack);
  files.writes("--report", arguments.report);
  files.writes("--certificate", arguments.certificate);
  files.writes("--latex", arguments.latex);
  if (arguments.exposure && !request.population) {
    refuse_usage("--exposure needs a scenario with a `population` or a staff list");
  }
  files.writes("--exposure", arguments.exposure);
  const auto programs = start_programs(programs_to_audit(arguments, scenario));
  open_outputs(files);

  SchemeAudit found;
  try {
    ProgressBar progress;
    const ProgressHook hook = [show =
                                   logging_phases(Logger::audit, progress.hook())](auto... state) {
      if (is_interrupted()) throw Interrupted();
      if (show) show(state...);
    };
    found = audit_scheme(scenario, request, plan, hook);
    if (programs) found.conformance = test_conformance(scenario, *programs, plan, hook);
  } catch (const OutOfReach& limit) {
    refuse_usage(
        "an exact answer is out of reach: {}. An observer can measure it by sampling: see `dapac "
        "examples curious-server`.",
        limit.what());
  }
  log_info(Logger::audit,
           fmt::format("the verdict is {} on secrecy, and {} on privacy",
                       keyword(found.verdict.secrecy), keyword(found.verdict.privacy)));
  if (arguments.attack) write_attack(*arguments.attack, found);
  if (arguments.certificate) write_certificate(*arguments.certificate, scenario, found);
  if (arguments.latex) {
    replace_file(*arguments.latex, audit_latex(scenario, found, label_of(*arguments.latex)));
  }
  if (arguments.report) replace_file(*arguments.report, audit_page(scenario, scenario.name, found));
  if (arguments.exposure) {
    replace_file(*arguments.exposure,
                 [&](std::ostream& file) { write_exposure_csv(file, scenario, found); });
  }
  auto out = stdout_text();
  describe_audit(out, scenario, found);
  print(arguments.json ? audit_json(scenario, found) + "\n" : out.text());
  const bool conforms = !found.conformance || !found.conformance->difference;
  return conforms && found.verdict.passes(arguments.strict) ? ExitStatus::held : ExitStatus::failed;
}

}  // namespace dapac
