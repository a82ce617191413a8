#include "cli/console.hpp"
#include "cli/options.hpp"
#include "cli/output_files.hpp"
#include "input/scenario/scenario_reader.hpp"
#include "report/export/records.hpp"
#include "report/html/html.hpp"
#include "report/text/sweep_text.hpp"

namespace dapac {
namespace {

/// An N beyond what any system can have is still taken, and marked as too large.
constexpr Bounds attribute_bounds{2, 100};
constexpr std::uint64_t max_points = 100'000;

SweepPlan plan_of(const SweepArguments& arguments) {
  SweepPlan plan{
      parse_option("-n", arguments.n.value_or("2..6"), parse_range, attribute_bounds),
      parse_option("-k", arguments.k.value_or("2..4"), parse_range, Bounds{2, max_values}),
      {},
      parse_option("--collusion", arguments.collusion.value_or("1"), parse_count,
                   Bounds{1, max_attributes - 1}),
      parse_option("--message-size", arguments.message_size.value_or("960"), parse_size),
      memory_limit(arguments.max_memory)};
  for (const auto& name : split_at_commas(arguments.schemes.value_or("paper,hardened,naive"))) {
    const auto scheme = keyword_option<SchemeKind>("--scheme", name, "scheme");
    if (std::ranges::count(plan.schemes, scheme) > 0) {
      refuse_usage("--scheme: duplicate scheme " + in_quotes(name));
    }
    plan.schemes.push_back(scheme);
  }
  if (arguments.collusion && std::ranges::count(plan.schemes, SchemeKind::hardened) == 0) {
    refuse_usage("--collusion would have no effect: only the hardened scheme takes it");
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
  const auto plan = plan_of(arguments);
  FilePlan files;
  files.writes("--csv", arguments.csv);
  files.writes("--report", arguments.report);
  files.check_writable();

  Progress progress;
  const auto points =
      run_sweep(plan, {.seed = Seed{1}, .progress = progress.hook(), .stop = &catch_interrupts()});
  progress.clear();
  auto out = stdout_text();
  const bool complete = points.size() == plan.point_count();
  if (complete) {
    describe_sweep(out, points);
  } else {
    out.table(sweep_rows(points));
  }
  print(arguments.json ? sweep_json_lines(points) : out.text());
  if (!complete) throw Interrupted();
  if (arguments.csv) replace_file(*arguments.csv, sweep_csv(points));
  if (arguments.report) replace_file(*arguments.report, sweep_page(points));
  return sweep_failures(points).empty() ? ExitStatus::held : ExitStatus::failed;
}

}  // namespace dapac
