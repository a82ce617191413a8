#include "base/machine/cores.hpp"
#include "cli/input/scheme/scheme_reader.hpp"
#include "cli/logging.hpp"
#include "cli/options.hpp"
#include "cli/process/console.hpp"
#include "cli/process/progress_bar.hpp"
#include "cli/report/export/records.hpp"
#include "cli/system_options.hpp"
#include "simulator/design/construction.hpp"

namespace dapac {
namespace {

/// Sets the report's problem and names. Returns a scenario's attributes, if one was given.
std::optional<Attributes> read_problem(const DesignArguments& arguments, FilePlan& files,
                                       DesignReport& design) {
  Option scheme;
  const auto scenario = scenario_or_scheme(arguments.path, scheme, files);
  if (scheme) {
    refuse_usage("{} is a scheme; design needs a scenario, or -n and -k", *arguments.path);
  }
  if (scenario && (arguments.n || arguments.k)) {
    refuse_usage("give a scenario file or -n and -k, not both");
  }
  if (!scenario && !arguments.k) {
    refuse_usage("design needs a scenario, or -n and -k, as in `dapac design -n 4 -k 2`");
  }
  auto& problem = design.problem;
  problem.sizes = scenario ? scenario->scheme.shape().sizes()
                           : sizes_option(arguments.n, *arguments.k, UINT16_MAX);
  const auto count = problem.sizes.size();
  if (count > max_designed_attributes) {
    refuse_usage("design takes at most {} attributes, and this system has {}",
                 max_designed_attributes, count);
  }
  design.names = scenario ? names_of(scenario->attributes) : letter_names(count);
  if (scenario) {
    problem.collusion = collusion_in(*scenario);
    if (!arguments.public_attributes && scenario->scheme.known_to({}) != ServerSet{}) {
      warn(
          "the scenario's scheme has public attributes, and this design has none; --public names "
          "them");
    }
  }
  if (arguments.collusion) {
    problem.collusion =
        parse_option("--collusion", *arguments.collusion, parse_count, CountRange{1, count - 1});
  }
  if (arguments.public_attributes) {
    problem.public_attributes =
        servers_option("--public", *arguments.public_attributes, design.names);
    if (problem.hidden() == ServerSet{}) {
      refuse_usage("--public: at least one attribute must stay hidden");
    }
  }
  return scenario ? std::optional(scenario->attributes) : std::nullopt;
}

/// Audits the scheme as its file reads, so that what is offered is what was audited.
void audit_design(const Description& scheme, std::optional<Attributes> attributes,
                  const ProgressHook& progress, DesignReport& design) {
  if (!attributes) {
    attributes = numbered_attributes(design.problem.sizes);
    for (std::size_t at = 0; at < design.names.size(); ++at) {
      (*attributes)[at].name = design.names[at];
    }
  }
  const auto text = scheme_file_text(scheme);
  const System system(*attributes,
                      scheme_on(*attributes, read_scheme_file({scheme.name, text}), 1));
  AuditRequest request{{}, design.problem.collusion};
  for (const auto server : system.scheme.shape().servers()) request.coalitions.push_back({server});
  try {
    design.audited = {
        system, text,
        audit_scheme(system, request, {.histories = {}, .jobs = usable_cores()}, progress)};
  } catch (const OutOfReach& limit) {
    design.why_no_scheme = fmt::format("the one found is too large to audit: {}", limit.what());
  }
}

std::vector<SweepPoint> built_in_rivals(const DesignProblem& problem) {
  SweepPlan plan;
  plan.systems = {problem.sizes};
  for (const auto kind : each<SchemeKind>(keywords(SchemeKind{}).size())) {
    plan.schemes.emplace_back(kind);
  }
  plan.collusion = {problem.collusion, problem.collusion};
  plan.message_bytes = 1;
  plan.formulas_only = true;
  return run_sweep(plan, {});
}

RateBound proved_bound(const DesignProblem& problem) {
  const ProgressBar solving("solving the linear programme");
  auto bound = find_bound(problem);
  if (!bound) {
    refuse_usage(
        "the solver's answer did not hold in exact fractions, since these numbers of values make "
        "costs that lie too far apart");
  }
  return std::move(*bound);
}

void add_scheme(const std::optional<Attributes>& attributes, DesignReport& design) {
  ProgressBar bar;
  const auto progress = logging_phases(Logger::design, bar.hook());
  if (!Shape::fits(design.problem.sizes)) {
    design.why_no_scheme =
        fmt::format("dapac runs and audits at most {} policies", count_text(max_policies, ""));
    return;
  }
  const auto found = construct_scheme(design.problem, design.bound, design.names, progress);
  if (const auto* none = std::get_if<NoScheme>(&found)) {
    design.why_no_scheme = none->reason;
  } else {
    audit_design(std::get<Description>(found), attributes, progress, design);
  }
}

}  // namespace

ExitStatus design_command(const DesignArguments& arguments) {
  FilePlan files;
  DesignReport design;
  const auto attributes = read_problem(arguments, files, design);
  files.writes("--out", arguments.out, Output::design);
  open_outputs(files);

  design.bound = proved_bound(design.problem);
  // The bound is known at once, and the scheme may take a minute.
  auto opening = stdout_text();
  describe_design_bound(opening, design);
  if (!arguments.json) print(opening.text());
  add_scheme(attributes, design);
  design.rivals = built_in_rivals(design.problem);
  if (arguments.out && design.is_offered()) {
    replace_file(*arguments.out, design.audited->file_text);
  } else if (arguments.out) {
    warn("--out wrote nothing, since there is no scheme to offer");
    if (has_content(*arguments.out)) warn(*arguments.out + " is not from this design");
  }
  auto out = stdout_text();
  describe_design_scheme(out, design, arguments.out);
  print(arguments.json ? design_json(design) + "\n" : out.text());
  return design.audited && !design.is_offered() ? ExitStatus::failed : ExitStatus::held;
}

}  // namespace dapac
