#include "simulator/design/design.hpp"
#include "base/machine/cores.hpp"
#include "cli/capacity.hpp"
#include "cli/input/scheme/scheme_reader.hpp"
#include "cli/logging.hpp"
#include "cli/options.hpp"
#include "cli/process/console.hpp"
#include "cli/process/progress_bar.hpp"
#include "cli/report/export/records.hpp"
#include "cli/report/latex/documents.hpp"
#include "cli/system_options.hpp"

namespace dapac {
namespace {

constexpr std::uint64_t most_designs = 10'000;

[[noreturn]] void refuse_too_many_designs() {
  refuse_usage("a table may have at most " + count_text(most_designs, "design"));
}

/// What the options ask for.
struct DesignGrid {
  std::vector<DesignProblem> problems;
  /// A scenario's, if one was given.
  std::optional<Attributes> attributes;
  /// Whether an option was a range, so that the output is a table even of one design.
  bool is_table = false;

  [[nodiscard]] std::vector<std::string> names_for(std::size_t count) const {
    return attributes ? names_of(*attributes) : letter_names(count);
  }
};

bool is_a_range(const Option& text) { return text && text->find("..") != std::string::npos; }

std::vector<Sizes> systems_to_design(const DesignArguments& arguments) {
  if (!arguments.k) {
    refuse_usage("design needs a scenario, or -n and -k, as in `dapac design -n 4 -k 2`");
  }
  if (!is_a_range(arguments.n) && !is_a_range(arguments.k)) {
    return {sizes_option(arguments.n, *arguments.k, UINT16_MAX)};
  }
  if (!arguments.n || arguments.k->find(',') != std::string::npos) {
    refuse_usage("a range needs both -n and -k, each as one number or a range, as in -n 3..5 -k 2");
  }
  const auto counts =
      parse_option("-n", *arguments.n, parse_range, CountRange{2, max_designed_attributes});
  const auto values = parse_option("-k", *arguments.k, parse_range, CountRange{2, max_values});
  if (counts.count() * values.count() > most_designs) refuse_too_many_designs();
  return grid_of_systems(counts, values);
}

DesignGrid read_grid(const DesignArguments& arguments, FilePlan& files) {
  Option scheme;
  const auto scenario = scenario_or_scheme(arguments.path, arguments.overrides, scheme, files);
  if (scheme) {
    refuse_usage("{} is a scheme; design needs a scenario, or -n and -k", *arguments.path);
  }
  if (scenario && (arguments.n || arguments.k)) {
    refuse_usage("give a scenario file or -n and -k, not both");
  }
  const auto systems = scenario ? std::vector<Sizes>{scenario->scheme.shape().sizes()}
                                : systems_to_design(arguments);
  const auto most = systems.back().size();
  if (most > max_designed_attributes) {
    refuse_usage("design takes at most {} attributes, and this system has {}",
                 max_designed_attributes, most);
  }
  DesignGrid grid{
      {},
      scenario ? std::optional(scenario->attributes) : std::nullopt,
      is_a_range(arguments.n) || is_a_range(arguments.k) || is_a_range(arguments.collusion)};
  if (scenario && !arguments.public_attributes && scenario->scheme.known_to({}) != ServerSet{}) {
    warn(
        "the scenario's scheme has public attributes, and this design has none; --public names "
        "them");
  }
  const auto usual = scenario ? collusion_in(*scenario) : 1;
  const auto collusion = arguments.collusion ? parse_option("--collusion", *arguments.collusion,
                                                            parse_range, CountRange{1, most - 1})
                                             : CountRange{usual, usual};
  ServerSet shown{};
  if (arguments.public_attributes) {
    const auto fewest = systems.front().size();
    shown = servers_option("--public", *arguments.public_attributes, grid.names_for(fewest));
    if (shown == first_servers(fewest)) {
      refuse_usage("--public: at least one attribute must stay hidden");
    }
  }
  for (const auto& sizes : systems) {
    // At least one server stays out of any collusion.
    for (auto t = collusion.least; t <= collusion.most && t < sizes.size(); ++t) {
      grid.problems.push_back({sizes, t, shown});
    }
    if (grid.problems.size() > most_designs) refuse_too_many_designs();
  }
  return grid;
}

SearchPlan search_of_designs(const DesignArguments& arguments, const DesignGrid& grid) {
  if (arguments.bound_only && (arguments.out || arguments.histories)) {
    refuse_usage("--bound-only builds no scheme, so it cannot go with --out or --histories");
  }
  if (arguments.out && grid.is_table) {
    refuse_usage("--out writes one scheme, so it cannot go with a range");
  }
  return {.histories = histories_option(arguments.histories), .jobs = usable_cores()};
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

void write_design(const std::string& path, const Design& design) {
  if (design.is_offered()) return replace_file(path, design.audited->file_text);
  warn_of_unwritten("--out", path, "there is no scheme to offer");
}

/// Takes a design that has its problem, names and formula. Prints it, unless it is part of a table.
DesignSummary carry_out(Design design, const DesignArguments& arguments, const DesignGrid& grid,
                        const SearchPlan& plan) {
  const bool is_described = !arguments.json && !grid.is_table;
  design.bound = proved_bound(design.problem);
  if (is_described) {
    // The bound is known at once, and the scheme may take a minute.
    auto opening = stdout_text();
    describe_design_bound(opening, design);
    print(opening.text());
  }
  if (is_described || arguments.json) design.rivals = built_in_rivals(design.problem);
  auto outcome = DesignOutcome::not_tried;
  if (arguments.bound_only) {
    design.why_no_scheme = "--bound-only was given";
  } else {
    ProgressBar bar;
    outcome = complete_design(design, grid.attributes, file_of, plan,
                              logging_phases(Logger::design, bar.hook()));
  }
  if (arguments.out) write_design(*arguments.out, design);
  if (is_described) {
    auto out = stdout_text();
    describe_design_scheme(out, design, arguments.out);
    print(out.text());
  }
  if (arguments.json) print(design_json(design) + "\n");
  return {design.problem, design.bound.rate(), design.formula, outcome};
}

}  // namespace

ExitStatus design_command(const DesignArguments& arguments) {
  FilePlan files;
  const auto grid = read_grid(arguments, files);
  const auto plan = search_of_designs(arguments, grid);
  files.writes("--out", arguments.out, Output::design);
  files.writes("--latex", arguments.latex);
  open_outputs(files);

  std::vector<DesignSummary> designs;
  // By N and T, since a formula is the same for every K.
  std::map<std::pair<std::size_t, std::size_t>, std::optional<BoundFormula>> formulas;
  for (const auto& problem : grid.problems) {
    const auto [formula, is_new] = formulas.try_emplace({problem.sizes.size(), problem.collusion});
    if (is_new) formula->second = find_formula(problem);
    Design design;
    design.problem = problem;
    design.names = grid.names_for(problem.sizes.size());
    design.formula = formula->second;
    designs.push_back(carry_out(std::move(design), arguments, grid, plan));
  }
  if (arguments.latex) {
    replace_file(*arguments.latex, design_latex(designs, label_of(*arguments.latex)));
  }
  if (grid.is_table && !arguments.json) {
    auto out = stdout_text();
    describe_designs(out, designs);
    print(out.text());
  }
  return index_of(designs, DesignOutcome::not_confirmed, &DesignSummary::outcome)
             ? ExitStatus::failed
             : ExitStatus::held;
}

}  // namespace dapac
