#include <fmt/format.h>

#include "cli/input/text/pipes.hpp"
#include "cli/logging.hpp"
#include "cli/options.hpp"
#include "cli/output_files.hpp"
#include "cli/process/console.hpp"
#include "cli/process/progress_bar.hpp"
#include "cli/process/signals.hpp"
#include "cli/swarm_report.hpp"
#include "simulator/swarm/shard_files.hpp"

namespace dapac {
namespace {

/// "shards 2, 5-9 of 10 are missing". Slurm takes such a list too, without its spaces.
std::string shards_text(std::span<const std::uint64_t> shards, std::uint64_t count,
                        std::string_view state) {
  std::vector<std::string> ranges;
  for (std::size_t first = 0, last = 0; first < shards.size(); first = ++last) {
    while (last + 1 < shards.size() && shards[last + 1] == shards[last] + 1) ++last;
    ranges.push_back(first == last ? std::to_string(shards[first])
                                   : fmt::format("{}-{}", shards[first], shards[last]));
  }
  const bool is_one = shards.size() == 1;
  return fmt::format("{} {} of {} {} {}", is_one ? "shard" : "shards", joined(ranges), count,
                     is_one ? "is" : "are", state);
}

std::string gaps_text(const ShardFiles::Gaps& gaps, std::uint64_t count) {
  std::vector<std::string> parts;
  if (!gaps.missing.empty()) parts.push_back(shards_text(gaps.missing, count, "missing"));
  if (!gaps.unfinished.empty()) parts.push_back(shards_text(gaps.unfinished, count, "unfinished"));
  return joined(parts, ", and ");
}

/// A folder stands for the files in it whose names end in .resume.
Arguments shard_paths(const Arguments& given) {
  Arguments paths;
  for (const auto& path : given) {
    std::error_code error;
    if (!std::filesystem::is_directory(path, error)) {
      paths.push_back(path);
      continue;
    }
    const auto before = paths.size();
    for (const auto& entry : std::filesystem::directory_iterator(path, error)) {
      if (entry.path().extension() == ".resume") paths.push_back(entry.path().string());
    }
    if (error) refuse_usage(path + ": " + error.message());
    if (paths.size() == before) refuse_usage(path + ": this folder has no .resume file");
  }
  return paths;
}

ExitStatus merge_shards(const MergeArguments& arguments, JUnitFile& junit) {
  FilePlan files;
  const auto paths = shard_paths(arguments.paths);
  for (const auto& path : paths) files.reads(path);
  files.writes("--junit", arguments.junit);
  open_outputs(files);

  ProgressBar progress("reading the shards");
  ShardFiles shards(transformed(paths,
                                [](const std::string& name) {
                                  return NamedFile{name, rereadable(name, SIZE_MAX), std::nullopt};
                                }),
                    [](const std::string& words) { warn(words, Logger::swarm); });
  const auto& plan = shards.plan();
  junit.begin(plan.outlines);
  SwarmReport report(plan, shards.runs(), junit, {arguments.program, arguments.json, plan.strict});
  Micros took{};
  const auto deliver = [&](FinishedRun& run) {
    if (arguments.json) progress.clear();
    report.add(run);
    took += run.took;
    if (progress.is_due()) progress.update("merging", raw(run.number), shards.runs().size());
  };
  const auto gaps = shards.merge(deliver, catch_interrupts());
  progress.clear();
  const auto lack = gaps_text(gaps, plan.shard.count);
  junit.write(lack);
  using enum SwarmSummary::Shortfall;
  report.print_summary(took, gaps.empty() ? first_failure : missing_shards);
  if (gaps.empty()) return report.verdict();
  log_error("dapac: the swarm is not complete: " + lack);
  return ExitStatus::trouble;
}

}  // namespace

ExitStatus merge_command(const MergeArguments& arguments) {
  JUnitFile junit(arguments.junit, arguments.paths);
  try {
    return merge_shards(arguments, junit);
  } catch (const std::exception& error) {
    junit.record_failure(error.what());
    throw;
  }
}

}  // namespace dapac
