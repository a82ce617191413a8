#include "simulator/swarm/resume_file.hpp"

#include <fmt/format.h>
#include <boost/icl/interval_set.hpp>

#include "simulator/swarm/outdated_runs.hpp"

namespace dapac {

ResumeFile::ResumeFile(std::filesystem::path path, const Swarm& swarm, const SwarmPlan& plan,
                       const JobDigest& job_digest)
    : file_(std::move(path)), swarm_(swarm), plan_(plan) {
  using enum Heading::Kind;
  RecordReader reader(file_.path());
  heading_ = read_heading(reader);
  if (heading_.kind == unfinished) file_.append_bytes(present_heading.substr(reader.size()));
  if (heading_.kind == other_file) {
    file_.refuse("is not a file that --resume wrote; name a new one");
  }
  if (heading_.kind == unknown_format) {
    file_.refuse("has a format that this dapac does not know; name a new file");
  }
  check_scenarios(reader);
  check_shard();
  // Once it lists its scenarios, the old digest has done its work.
  if (heading_.kind == first_format && listed_.empty()) {
    check_first_format(reader, job_digest);
    for (const auto& digest : digests_) numbered_.emplace(numbered_.size(), digest);
  }
}

void ResumeFile::check_scenarios(RecordReader& reader) {
  bool has_others = false;
  std::optional<ScenarioParts> other;
  reader.read(heading_.end, [&](FileRange /*place*/, std::string_view bytes) {
    const auto key = record_key(bytes);
    if (!key) return true;
    const bool is_given = std::ranges::count(digests_, key->scenario) > 0;
    has_others = has_others || (!is_given && !key->scenario.empty());
    const auto record = key->seed ? std::nullopt : marked_record(bytes);
    if (!record) return true;
    const auto* parts = std::get_if<ScenarioParts>(&record->content);
    if (parts == nullptr) return notes_.take(*record);
    if (!is_given) {
      other = *parts;
      return true;
    }
    listed_.insert(record->scenario);
    if (const auto number = record->first_format_number) numbered_[*number] = record->scenario;
    return true;
  });
  if (!has_others) return;
  // Only a scenario that the file does not list can be an edited form of the other.
  std::vector<std::vector<std::string>> changes;
  for (std::size_t at = 0; other && at < plan_.parts.size(); ++at) {
    if (!listed_.contains(digests_[at])) {
      changes.push_back(differing_parts(*other, plan_.parts[at]));
    }
  }
  if (changes.empty()) {
    file_.refuse("holds runs of a scenario that is not given here; add it, or name a new file");
  }
  file_.refuse(fmt::format("holds runs from before a change of {}; undo that, or name a new file",
                           joined(std::ranges::min(changes, {}, std::ranges::size), " and ")));
}

void ResumeFile::check_shard() const {
  if (!notes_.plan || notes_.plan->shard == plan_.shard) return;
  const auto held = notes_.plan->shard;
  file_.refuse(
      held.count == 1
          ? "holds a whole swarm; each shard needs a file of its own"
          : fmt::format("holds shard {0}; give `--shard {0}`, or name a new file", held.text()));
}

void ResumeFile::check_first_format(RecordReader& reader, const JobDigest& job_digest) const {
  CountRange seeds{UINT64_MAX, 0};
  reader.read(heading_.end, [&](FileRange /*place*/, std::string_view bytes) {
    if (const auto run = first_format_run(bytes)) {
      seeds = {std::min(seeds.least, raw(run->result.seed)),
               std::max(seeds.most, raw(run->result.seed))};
    }
    return true;
  });
  const auto& digest = heading_.job_digest;
  if (resembles(digest, job_digest(swarm_.seeds)) || resembles(digest, job_digest(seeds))) return;
  file_.refuse(
      "is from dapac 0.2.0 and from other scenarios, files, seeds or settings; resume it once as "
      "it was, or name a new file");
}

std::optional<ResumeFile::StoredRun> ResumeFile::run_in(std::string_view bytes) const {
  if (auto record = marked_record(bytes)) {
    auto* run = std::get_if<FinishedRun>(&record->content);
    if (run == nullptr) return std::nullopt;
    return StoredRun{std::move(record->scenario), std::move(*run), false,
                     std::move(record->reader_warnings)};
  }
  auto old = first_format_run(bytes);
  if (!old || !numbered_.contains(old->scenario)) return std::nullopt;
  const auto& digest = numbered_.at(old->scenario);
  // Failures had no causes, `files` was counted otherwise, and changes left numbers open.
  const auto& scenario = swarm_.scenarios[index_of(digests_, digest).value()];
  const bool lacks_keys = !old->result.passed() || !scenario.files.empty() ||
                          std::ranges::any_of(scenario.steps, &Step::changes_credentials);
  return StoredRun{digest, std::move(*old), lacks_keys};
}

bool ResumeFile::assign(StoredRun& stored, std::size_t scenario) const {
  if (stored.digest != digests_[scenario] ||
      !has_present_warnings(stored.reader_warnings, stored.run.result, plan_.outlines[scenario])) {
    return false;
  }
  const auto number = swarm_.runs.number_of(scenario, stored.run.result.seed);
  stored.run.number = number.value_or(RunNumber{});
  stored.run.scenario = scenario;
  stored.is_outdated =
      stored.is_outdated || is_outdated(stored.run.result, swarm_.scenarios[scenario]);
  return number.has_value();
}

std::optional<FinishedRun> ResumeFile::usable_run(std::string_view bytes,
                                                  std::size_t scenario) const {
  auto stored = run_in(bytes);
  if (!stored || !assign(*stored, scenario) || stored->is_outdated ||
      !complete_stored_result(stored->run.result, plan_.outlines[scenario])) {
    return std::nullopt;
  }
  return std::move(stored->run);
}

ResumeFile::Resumed ResumeFile::find_runs(RecordReader& reader) {
  Resumed resumed;
  // Equal scenarios share their records, so a run can be there twice.
  boost::icl::interval_set<std::uint64_t> held;
  stored_.begin_file(file_.path());
  resumed.damage = reader.read(heading_.end, [&](FileRange place, std::string_view bytes) {
    auto stored = run_in(bytes);
    if (!stored) return marked_record(bytes).has_value();
    for (std::size_t at = 0; at < digests_.size(); ++at) {
      if (!assign(*stored, at)) continue;
      if (stored->is_outdated) {
        ++resumed.outdated;
        continue;
      }
      if (!complete_stored_result(stored->run.result, plan_.outlines[at])) return false;
      stored_.note(place, at, stored->run.number);
      held.add(raw(stored->run.number));
    }
    return true;
  });
  resumed.held = held.size();
  return resumed;
}

void ResumeFile::record_swarm() {
  for (std::size_t at = 0; at < digests_.size(); ++at) {
    if (listed_.contains(digests_[at])) continue;
    const bool is_numbered = listed_.empty() && numbered_.contains(at);
    file_.append(marked_bytes(
        {digests_[at], plan_.parts[at], is_numbered ? std::optional(at) : std::nullopt}));
  }
  if (!notes_.plan || pack(*notes_.plan) != pack(plan_)) file_.append(marked_bytes({"", plan_}));
}

ResumeFile::Resumed ResumeFile::resume(RunQueue& queue) {
  RecordReader reader(file_.path());
  auto resumed = find_runs(reader);
  auto lasting = resumed.damage;
  // A kill in the middle of a write leaves this.
  if (!lasting.empty() && lasting.back().end() == reader.size()) {
    file_.truncate(lasting.back().offset);
    lasting.pop_back();
  }
  lasting = notes_.unreported(lasting);
  resumed.damage = notes_.unreported(resumed.damage);
  if (!lasting.empty()) file_.append(marked_bytes({"", lasting}));
  record_swarm();
  queue.record_with([this](const FinishedRun& run) {
    file_.append(marked_bytes(
        {digests_[run.scenario], run, std::nullopt, plan_.outlines[run.scenario].warnings}));
  });
  queue.take_stored_from([this] { return stored_.next(); });
  return resumed;
}

}  // namespace dapac
