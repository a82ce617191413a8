#include "cli/input/scenario/scenario_reader.hpp"
#include "cli/logging.hpp"
#include "cli/options.hpp"
#include "cli/output_files.hpp"
#include "cli/process/console.hpp"
#include "cli/process/progress_bar.hpp"
#include "cli/process/signals.hpp"
#include "cli/report/export/records.hpp"
#include "cli/report/html/html.hpp"
#include "cli/report/latex/documents.hpp"
#include "cli/report/text/sweep_text.hpp"
#include "cli/system_options.hpp"

namespace dapac {
namespace {

/// An N beyond what any system can have is still taken, and marked as too large.
constexpr CountRange attribute_bounds{2, 100};
constexpr std::uint64_t max_points = 100'000;

[[noreturn]] void refuse_too_many_points() {
  refuse_usage("a sweep may have at most " + count_text(max_points, "point"));
}

std::vector<SchemeChoice> schemes_to_sweep(const Option& listed,
                                           const std::optional<Scenario>& scenario,
                                           FilePlan& files) {
  auto schemes = schemes_swept_by_default();
  if (listed) {
    std::error_code ignored;
    const bool one_file = std::filesystem::is_regular_file(*listed, ignored);
    schemes = transformed(
        one_file ? Arguments{*listed} : split_at_commas(*listed),
        [&](const std::string& name) { return scheme_option("--scheme", name, files); });
  }
  if (scenario && !listed && SchemeChoice(scenario->scheme.description()).file() != nullptr) {
    schemes.emplace_back(scenario->scheme.description());
  }
  std::set<std::string> names;
  for (auto& scheme : schemes) {
    // A printed scheme keeps its name, and is often swept beside the one that it came from.
    if (scheme.file() != nullptr && std::ranges::count(keywords(SchemeKind{}), scheme.name()) > 0) {
      auto file = *scheme.file();
      file.name += " (file)";
      scheme = file;
    }
    if (!names.insert(scheme.name()).second) {
      refuse_usage("--scheme: duplicate scheme " + in_quotes(scheme.name()));
    }
  }
  return schemes;
}

/// Without -n, scheme files say which N to take.
CountRange usual_attributes(const std::vector<SchemeChoice>& schemes) {
  std::set<std::size_t> counts;
  for (const auto& scheme : schemes) {
    if (const auto* file = scheme.file()) counts.insert(file->attributes.size());
  }
  return counts.empty() ? CountRange{2, 6} : CountRange{*counts.begin(), *counts.rbegin()};
}

/// From -n and -k: each N with each K, or the one system that a list gives.
std::vector<Sizes> numbered_systems(const SweepArguments& arguments,
                                    const std::vector<SchemeChoice>& schemes) {
  const auto k = arguments.k.value_or("2..4");
  if (k.find(',') != std::string::npos) {
    return {sizes_option(arguments.n, k, attribute_bounds.most)};
  }
  const auto counts = arguments.n ? parse_option("-n", *arguments.n, parse_range, attribute_bounds)
                                  : usual_attributes(schemes);
  const auto values = parse_option("-k", k, parse_range, CountRange{2, max_values});
  if (counts.count() * values.count() > max_points) refuse_too_many_points();
  return grid_of_systems(counts, values);
}

CountRange collusion_range(const std::string& text, const std::vector<SchemeChoice>& schemes) {
  const auto range =
      parse_option("--collusion", text, parse_range, CountRange{1, max_attributes - 1});
  // What a scheme file withstands is worth asking, but the other built-in schemes' T is known.
  const auto heeds_it = [](const SchemeChoice& scheme) {
    return scheme.takes_collusion() || scheme.file() != nullptr;
  };
  if (range.count() == 1 && std::ranges::none_of(schemes, heeds_it)) refuse_idle_collusion();
  return range;
}

SweepPlan plan_of(const SweepArguments& arguments, FilePlan& files) {
  auto listed = arguments.schemes;
  const auto scenario = scenario_or_scheme(arguments.path, arguments.overrides, listed, files);
  if (scenario && (arguments.n || arguments.k)) {
    refuse_usage("give a scenario file or -n and -k, not both");
  }
  SweepPlan plan;
  plan.schemes = schemes_to_sweep(listed, scenario, files);
  plan.systems = scenario ? std::vector<Sizes>{scenario->scheme.shape().sizes()}
                          : numbered_systems(arguments, plan.schemes);
  plan.message_bytes =
      parse_option("--message-size", arguments.message_size.value_or("960"), parse_size);
  plan.max_memory = memory_limit(arguments.max_memory);
  plan.formulas_only = arguments.formulas;
  if (scenario) {
    if (!scenario->flaws.empty() || !scenario->liars.empty()) {
      warn("a sweep leaves out the scenario's flaws and liars; `dapac audit` takes flaws");
    }
    plan.own = scenario->attributes;
    plan.network = scenario->network;
    plan.replicas = scenario->replicas;
    plan.payload = scenario->payload;
    if (!arguments.message_size) plan.message_bytes = scenario->message_bytes;
    plan.collusion = {collusion_in(*scenario), collusion_in(*scenario)};
  }
  if (arguments.collusion) plan.collusion = collusion_range(*arguments.collusion, plan.schemes);
  if (plan.message_bytes == 0 || plan.message_bytes > max_message_bytes) {
    refuse_usage("--message-size: a message must be from 1 B to " + size_text(max_message_bytes));
  }
  if (plan.point_count() > max_points) refuse_too_many_points();
  return plan;
}

void write_sweep(const SweepArguments& arguments, const SweepPlan& plan,
                 std::span<const SweepPoint> points) {
  if (arguments.csv) replace_file(*arguments.csv, sweep_csv(points));
  if (arguments.latex) {
    replace_file(*arguments.latex, sweep_latex(points, label_of(*arguments.latex)));
  }
  if (arguments.report) {
    replace_file(*arguments.report, sweep_page(points, plan.message_bytes, plan.point_count()));
  }
}

}  // namespace

ExitStatus sweep_command(const SweepArguments& arguments) {
  FilePlan files;
  const auto plan = plan_of(arguments, files);
  files.writes("--csv", arguments.csv);
  files.writes("--latex", arguments.latex);
  files.writes("--report", arguments.report);
  open_outputs(files);

  ProgressBar progress;
  const auto points = run_sweep(plan, {.seed = Seed{1},
                                       .progress = logging_phases(Logger::sweep, progress.hook()),
                                       .stop = &catch_interrupts()});
  progress.clear();
  const bool complete = points.size() == plan.point_count();
  auto out = stdout_text();
  if (!complete) {
    out.table(sweep_rows(points));
  } else if (!arguments.json) {
    describe_sweep(out, points);
    describe_advice(out, points, plan.own.has_value());
  }
  print(arguments.json ? sweep_json_lines(points) : out.text());
  const bool has_figures = std::ranges::count(points, "", &SweepPoint::skipped) > 0;
  if (has_figures) write_sweep(arguments, plan, points);
  if (!complete) {
    warn(fmt::format("the sweep has only {} of its {}", count_text(points.size(), ""),
                     count_text(plan.point_count(), "point")));
    throw Interrupted();
  }
  if (!has_figures) {
    refuse_usage("every point was skipped, so nothing was {}; the first: {}{}",
                 plan.formulas_only ? "calculated" : "measured", points.front().skipped,
                 points.front().calculated ? "; --formulas calculates it instead" : "");
  }
  return sweep_failures(points).empty() ? ExitStatus::held : ExitStatus::failed;
}

}  // namespace dapac
