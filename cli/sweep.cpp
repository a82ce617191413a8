#include "cli/input/scenario/scenario_reader.hpp"
#include "cli/logging.hpp"
#include "cli/options.hpp"
#include "cli/output_files.hpp"
#include "cli/process/console.hpp"
#include "cli/process/progress_bar.hpp"
#include "cli/process/signals.hpp"
#include "cli/report/export/records.hpp"
#include "cli/report/html/html.hpp"
#include "cli/report/text/sweep_text.hpp"
#include "cli/system_options.hpp"

namespace dapac {
namespace {

/// An N beyond what any system can have is still taken, and marked as too large.
constexpr Bounds attribute_bounds{2, 100};
constexpr std::uint64_t max_points = 100'000;

std::vector<SchemeChoice> schemes_to_sweep(const Option& listed,
                                           const std::optional<Scenario>& scenario,
                                           FilePlan& files) {
  std::error_code ignored;
  const bool one_file = listed && std::filesystem::is_regular_file(*listed, ignored);
  std::vector<SchemeChoice> schemes;
  for (const auto& name :
       one_file ? Arguments{*listed}
                : split_at_commas(listed.value_or(
                      "paper,hardened,naive,gated,witnessed,optimal,sealed,locked,striped"))) {
    schemes.push_back(scheme_option("--scheme", name, files));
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
Bounds usual_attributes(const std::vector<SchemeChoice>& schemes) {
  std::set<std::size_t> counts;
  for (const auto& scheme : schemes) {
    if (const auto* file = scheme.file()) counts.insert(file->attributes.size());
  }
  return counts.empty() ? Bounds{2, 6} : Bounds{*counts.begin(), *counts.rbegin()};
}

SweepPlan plan_of(const SweepArguments& arguments, FilePlan& files) {
  auto listed = arguments.schemes;
  const auto scenario = scenario_or_scheme(arguments.path, listed, files);
  if (scenario && (arguments.n || arguments.k)) {
    refuse_usage("give a scenario file or -n and -k, not both");
  }
  SweepPlan plan;
  plan.schemes = schemes_to_sweep(listed, scenario, files);
  plan.attributes = arguments.n ? parse_option("-n", *arguments.n, parse_range, attribute_bounds)
                                : usual_attributes(plan.schemes);
  plan.values =
      parse_option("-k", arguments.k.value_or("2..4"), parse_range, Bounds{2, max_values});
  plan.message_bytes =
      parse_option("--message-size", arguments.message_size.value_or("960"), parse_size);
  plan.max_memory = memory_limit(arguments.max_memory);
  if (scenario) {
    if (!scenario->flaws.empty() || !scenario->liars.empty()) {
      warn("a sweep leaves out the scenario's flaws and liars; `dapac audit` takes flaws");
    }
    plan.own = scenario->attributes;
    plan.network = scenario->network;
    plan.payload = scenario->payload;
    plan.attributes = {plan.own->size(), plan.own->size()};
    plan.values = {0, 0};
    if (!arguments.message_size) plan.message_bytes = scenario->message_bytes;
    if (SchemeChoice(scenario->scheme.description()).takes_collusion()) {
      plan.collusion = scenario->scheme.collusion();
    }
  }
  if (arguments.collusion) {
    const auto taker = std::ranges::max(
        plan.schemes, {}, [](const SchemeChoice& scheme) { return scheme.takes_collusion(); });
    plan.collusion = collusion_option(arguments.collusion, taker, max_attributes);
  }
  if (plan.message_bytes == 0 || plan.message_bytes > max_message_bytes) {
    refuse_usage("--message-size: a message must be from 1 B to " + size_text(max_message_bytes));
  }
  if (plan.point_count() > max_points) {
    refuse_usage("a sweep may have at most " + count_text(max_points, "point"));
  }
  return plan;
}

}  // namespace

ExitStatus sweep_command(const SweepArguments& arguments) {
  FilePlan files;
  const auto plan = plan_of(arguments, files);
  files.writes("--csv", arguments.csv);
  files.writes("--report", arguments.report);
  open_outputs(files);

  ProgressBar progress;
  const auto points = run_sweep(plan, {.seed = Seed{1},
                                       .progress = logging_phases(Logger::sweep, progress.hook()),
                                       .stop = &catch_interrupts()});
  progress.clear();
  auto out = stdout_text();
  const bool complete = points.size() == plan.point_count();
  if (complete) {
    describe_sweep(out, points);
    if (plan.own) {
      out.section("Time: ", price_key);
      out.table(price_rows(points));
      for (const auto& [title, rows] : advice_tables(points, plan.collusion)) {
        out.section(title);
        out.table(rows);
      }
    }
  } else {
    out.table(sweep_rows(points));
  }
  print(arguments.json ? sweep_json_lines(points) : out.text());
  if (!complete) throw Interrupted();
  if (arguments.csv) replace_file(*arguments.csv, sweep_csv(points));
  if (arguments.report) {
    replace_file(*arguments.report, sweep_page(points, plan.collusion, plan.message_bytes));
  }
  if (std::ranges::none_of(points,
                           [](const SweepPoint& point) { return point.measured.has_value(); })) {
    refuse_usage("every point was skipped, so nothing was measured; the first: " +
                 points.front().skipped);
  }
  return sweep_failures(points).empty() ? ExitStatus::held : ExitStatus::failed;
}

}  // namespace dapac
