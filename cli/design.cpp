#include "simulator/design/design.hpp"
#include "cli/input/scheme/scheme_reader.hpp"
#include "cli/logging.hpp"
#include "cli/options.hpp"
#include "cli/process/console.hpp"
#include "cli/process/progress_bar.hpp"
#include "cli/report/export/records.hpp"
#include "cli/system_options.hpp"

namespace dapac {
namespace {

/// Sets the design's problem and names. Returns a scenario's attributes, if one was given.
std::optional<Attributes> read_problem(const DesignArguments& arguments, FilePlan& files,
                                       Design& design) {
  Option scheme;
  const auto scenario = scenario_or_scheme(arguments.path, arguments.overrides, scheme, files);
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

SchemeFile file_of(const Description& scheme) {
  const auto text = scheme_file_text(scheme);
  return {text, read_scheme_file({scheme.name, text})};
}

}  // namespace

ExitStatus design_command(const DesignArguments& arguments) {
  FilePlan files;
  Design design;
  const auto attributes = read_problem(arguments, files, design);
  files.writes("--out", arguments.out, Output::design);
  open_outputs(files);

  design.bound = proved_bound(design.problem);
  // The bound is known at once, and the scheme may take a minute.
  auto opening = stdout_text();
  describe_design_bound(opening, design);
  if (!arguments.json) print(opening.text());
  {
    ProgressBar bar;
    complete_design(design, attributes, file_of, logging_phases(Logger::design, bar.hook()));
  }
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
