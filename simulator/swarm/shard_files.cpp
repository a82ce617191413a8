#include "simulator/swarm/shard_files.hpp"

#include <fmt/format.h>

#include "base/input_error.hpp"
#include "base/text/printable.hpp"

namespace dapac {
namespace {

[[noreturn]] void refuse_to_merge(const std::string& cause) {
  throw InputError(printable("dapac: merge: " + cause));
}

}  // namespace

ShardFiles::ShardFiles(std::span<const NamedFile> named, const Warn& warn) {
  std::vector<File> files;
  std::map<std::filesystem::path, NamedFile> distinct;
  for (const auto& file : named) distinct.emplace(file.name, file);
  for (const auto& entry : distinct) {
    if (auto file = survey(entry.second, warn)) files.push_back(std::move(*file));
  }
  agree_on_plan(files);
  runs_ = plan_.all_runs();
  digests_ = plan_.digests();
  for (const auto& file : files) find_runs(file);
}

std::optional<ShardFiles::File> ShardFiles::survey(const NamedFile& file, const Warn& warn) {
  using enum Heading::Kind;
  const auto& name = file.name;
  const auto& path = file.path;
  if (!std::filesystem::exists(path)) {
    warn(name + " does not exist");
    return std::nullopt;
  }
  if (!std::filesystem::is_regular_file(path)) refuse_to_merge(name + " is not a plain file");
  RecordReader reader(path);
  const auto heading = read_heading(reader);
  if (heading.kind == other_file) refuse_to_merge(name + " is not a file that --resume wrote");
  if (heading.kind == unknown_format) {
    refuse_to_merge(name + " has a format that this dapac does not know");
  }
  ResumeNotes notes;
  auto damage = reader.read(heading.end, [&](FileRange /*place*/, std::string_view bytes) {
    // Runs of format 1 have no key, and only `--resume` can tell their scenarios.
    const auto key = record_key(bytes);
    // Such a run shows that a later plan was lost.
    if (key && key->seed && notes.plan && !notes.plan->has_seed(*key->seed)) notes.plan.reset();
    if (!key || key->seed) return true;
    const auto record = marked_record(bytes);
    return record && notes.take(*record);
  });
  // A shard that still runs, or was killed, ends in the middle of a record.
  if (!damage.empty() && damage.back().end() == reader.size()) damage.pop_back();
  damage = notes.unreported(damage);
  if (!damage.empty()) warn(name + " is damaged: " + damage_text(damage));
  return File{name, path, heading.end, std::move(notes.plan)};
}

void ShardFiles::agree_on_plan(const std::vector<File>& files) {
  const File* lowest = nullptr;
  for (const auto& file : files) {
    if (file.plan && (lowest == nullptr || file.plan->shard.number < lowest->plan->shard.number)) {
      lowest = &file;
    }
  }
  if (lowest == nullptr) {
    refuse_to_merge(
        files.empty()
            ? "none of the files exists"
            : "no file says which swarm it is of; repeat its `dapac run` with `--resume` first");
  }
  plan_ = *lowest->plan;
  for (const auto& file : files) {
    if (!file.plan) continue;
    if (const auto differences = differences_between(*lowest->plan, *file.plan);
        !differences.empty()) {
      refuse_to_merge(fmt::format("{} and {} are of different swarms; they differ in {}",
                                  lowest->name, file.name, listed(differences)));
    }
    given_.insert(file.plan->shard.number);
    plan_.fail_fast = plan_.fail_fast || file.plan->fail_fast;
  }
}

/// A file that has lost its plan still counts, since each run names its scenario and its seed.
void ShardFiles::find_runs(const File& file) {
  std::multimap<std::string, std::size_t> scenarios;
  for (const auto& digest : digests_) scenarios.emplace(digest, scenarios.size());
  stored_.begin_file(file.path);
  RecordReader(file.path).read(file.records_start, [&](FileRange place, std::string_view bytes) {
    const auto key = record_key(bytes);
    if (!key || !key->seed) return true;
    const auto [first, last] = scenarios.equal_range(key->scenario);
    if (first == last) {
      refuse_to_merge(file.name + " holds runs of another swarm's scenario");
    }
    for (const auto& [digest, scenario] : std::ranges::subrange(first, last)) {
      if (const auto number = runs_.number_of(scenario, *key->seed)) {
        stored_.note(place, scenario, *number);
      }
    }
    return true;
  });
}

std::optional<FinishedRun> ShardFiles::usable_run(std::string_view bytes,
                                                  std::size_t scenario) const {
  auto record = marked_record(bytes);
  auto* run = record ? std::get_if<FinishedRun>(&record->content) : nullptr;
  if (run == nullptr || record->scenario != digests_[scenario]) return std::nullopt;
  const auto number = runs_.number_of(scenario, run->result.seed);
  const auto& outline = plan_.outlines[scenario];
  if (!number || !has_present_warnings(record->reader_warnings, run->result, outline) ||
      !complete_stored_result(run->result, outline)) {
    return std::nullopt;
  }
  run->number = *number;
  run->scenario = scenario;
  return std::move(*run);
}

ShardFiles::Gaps ShardFiles::merge(const std::function<void(FinishedRun&)>& deliver,
                                   const std::atomic<bool>& stop) {
  const ShardRule rule(plan_);
  std::map<std::uint64_t, std::uint64_t> held;
  std::set<std::uint64_t> stopped_by_a_failure;
  std::uint64_t seen = 0;
  bool has_failed = false;
  while (auto run = stored_.next()) {
    if (stop) throw Interrupted();
    const auto shard = rule.shard_of(run->scenario, run->result.seed);
    ++held[shard];
    // With --fail-fast, the first failure is the last run. The rest only show which shards ended.
    const bool is_wanted = !has_failed;
    if (is_wanted) deliver(*run);
    const bool none_is_lacking = raw(run->number) == seen++;
    if (!plan_.fail_fast || run->result.passed()) continue;
    if (is_wanted && none_is_lacking) return {};
    has_failed = true;
    const auto place = rule.runs_of(shard).number_of(run->scenario, run->result.seed).value();
    if (held[shard] == raw(place) + 1) stopped_by_a_failure.insert(shard);
  }
  Gaps gaps;
  for (std::uint64_t shard = 1; shard <= plan_.shard.count; ++shard) {
    if (!given_.contains(shard) && !held.contains(shard)) {
      gaps.missing.push_back(shard);
    } else if (held[shard] < rule.runs_of(shard).size() && !stopped_by_a_failure.contains(shard)) {
      gaps.unfinished.push_back(shard);
    }
  }
  return gaps;
}

}  // namespace dapac
