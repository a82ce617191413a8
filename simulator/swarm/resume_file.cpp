#include "simulator/swarm/resume_file.hpp"

#include <fmt/core.h>
#include <xxhash.h>

namespace dapac {
namespace {

constexpr std::string_view present_heading = "dapac resume file, format 3\n";
/// The job's digest and a line break follow.
constexpr std::string_view first_heading = "dapac resume file, version 0.2.0, job ";
constexpr std::size_t digest_bytes = 32;

/// The format that a heading's digit or a record's first byte names. No record of format 1 starts
/// with such a digit.
std::optional<ResumeFormat> format_marked(char digit) {
  const ResumeFormat format{digit};
  return format > ResumeFormat::first && format <= ResumeFormat::latest ? std::optional(format)
                                                                        : std::nullopt;
}

/// One damaged byte does not make it another heading.
bool resembles(std::string_view found, std::string_view heading) {
  return found.size() >= heading.size() &&
         std::inner_product(heading.begin(), heading.end(), found.begin(), 0, std::plus{},
                            std::not_equal_to{}) <= 1;
}

/// Of format 2 or any since. A digit that names no known format is no damage, but a later release.
bool has_later_heading(std::string_view content) {
  if (content.size() < present_heading.size()) return false;
  std::string heading(present_heading);
  auto& digit = heading[heading.size() - 2];
  const auto found = content[heading.size() - 2];
  if (std::isdigit(static_cast<unsigned char>(found)) != 0) digit = found;
  return format_marked(digit) && resembles(content, heading);
}

template <class Record>
std::optional<Record> unpack_if_sound(std::string_view bytes, ResumeFormat format) {
  try {
    return unpack<Record>(bytes, format);
  } catch (const std::exception&) {
    return std::nullopt;
  }
}

std::optional<ResumeRecord> marked_record(std::string_view bytes) {
  const auto format = bytes.empty() ? std::nullopt : format_marked(bytes.front());
  return format ? unpack_if_sound<ResumeRecord>(bytes.substr(1), *format) : std::nullopt;
}

/// Formats 1 and 2 did not store this figure, which follows from another.
void add_leaked_messages(RunResult& result, const Scenario& scenario) {
  for (auto& step : result.steps) {
    step.leaked_messages = {step.leaked_bytes, scenario.message_bytes};
    step.missing.reset(figure_number("leaked_messages").value());
  }
}

/// Whether reports can index the scenario with what the result holds.
bool fits(const RunResult& result, const Scenario& scenario) {
  const auto& scheme = scenario.scheme;
  const auto is_known = [](auto value) { return raw(value) < keywords(value).size(); };
  const auto is_a_message = [&](const auto& part) {
    return raw(part.message) < scheme.shape().policy_count();
  };
  const auto step_fits = [&](const StepResult& step) {
    return step.servers.size() == scenario.attributes.size() &&
           (step.load.empty() || step.load.size() == step.servers.size()) &&
           std::ranges::all_of(step.outcomes | std::views::keys, is_known) &&
           std::ranges::all_of(step.servers,
                               [&](const ServerTally& tally) {
                                 return is_known(tally.refusal.value_or(Refusal{}));
                               }) &&
           std::ranges::all_of(step.loot, [&](const StolenChunks& loot) {
             return is_a_message(loot) && !loot.chunks.empty();
           });
  };
  return !result.cut_short && is_known(result.transport) &&
         result.steps.size() <= scenario.steps.size() &&
         result.observers.size() <= scenario.observers.size() &&
         result.causes.size() == result.failures.size() &&
         std::ranges::all_of(result.causes, is_known, &FailureCause::cause) &&
         std::ranges::all_of(result.steps, step_fits);
}

std::vector<std::string> differing_parts(const ScenarioParts& one, const ScenarioParts& other) {
  std::vector<std::pair<std::string, std::string>> differing;
  std::ranges::set_symmetric_difference(one, other, std::back_inserter(differing));
  std::vector<std::string> names;
  std::ranges::unique_copy(differing | std::views::keys, std::back_inserter(names));
  return names;
}

}  // namespace

std::string digest_of(std::string_view bytes) {
  const auto hash = XXH3_128bits(bytes.data(), bytes.size());
  return fmt::format("{:016x}{:016x}", hash.high64, hash.low64);
}

ResumeFile::ResumeFile(std::filesystem::path path, const Swarm& swarm,
                       std::vector<ScenarioParts> parts, const JobDigest& job_digest)
    : file_(std::move(path)),
      swarm_(swarm),
      parts_(std::move(parts)),
      heading_bytes_(present_heading.size()) {
  for (const auto& one : parts_) digests_.push_back(digest_of(pack(one)));
  const auto content = file_.content();
  if (present_heading.starts_with(content)) {
    file_.append_bytes(present_heading.substr(content.size()));
  } else if (resembles(content, first_heading)) {
    heading_bytes_ = first_heading.size() + digest_bytes + 1;
    check_scenarios();
    // Once it lists its scenarios, the old digest has done its work.
    if (listed_.empty()) {
      check_first_format(content.substr(first_heading.size(), digest_bytes), job_digest);
      for (const auto& digest : digests_) numbered_.emplace(numbered_.size(), digest);
    }
  } else if (has_later_heading(content)) {
    check_scenarios();
  } else {
    file_.refuse(content.starts_with(resume_file_mark)
                     ? "has a format that this dapac does not know; name a new file"
                     : "is not a file that --resume wrote; name a new one");
  }
}

void ResumeFile::check_scenarios() {
  bool has_others = false;
  std::optional<ScenarioParts> other;
  std::ignore = file_.read(heading_bytes_, [&](std::string_view bytes) {
    const auto record = marked_record(bytes);
    if (!record) return true;
    const auto* stored = std::get_if<ScenarioParts>(&record->content);
    if (std::ranges::count(digests_, record->scenario) == 0) {
      has_others = true;
      if (stored != nullptr) other = *stored;
    } else if (stored != nullptr) {
      listed_.insert(record->scenario);
      if (const auto number = record->first_format_number) numbered_[*number] = record->scenario;
    }
    return true;
  });
  if (!has_others) return;
  // Only a scenario that the file does not list can be an edited form of the other.
  std::vector<std::vector<std::string>> changes;
  for (std::size_t at = 0; other && at < parts_.size(); ++at) {
    if (!listed_.contains(digests_[at])) changes.push_back(differing_parts(*other, parts_[at]));
  }
  if (changes.empty()) {
    file_.refuse("holds runs of a scenario that is not given here; add it, or name a new file");
  }
  file_.refuse(fmt::format("holds runs from before a change of {}; undo that, or name a new file",
                           joined(std::ranges::min(changes, {}, std::ranges::size), " and ")));
}

void ResumeFile::check_first_format(std::string_view digest, const JobDigest& job_digest) const {
  Bounds seeds{UINT64_MAX, 0};
  std::ignore = file_.read(heading_bytes_, [&](std::string_view bytes) {
    if (const auto old = unpack_if_sound<FirstFormatRun>(bytes, ResumeFormat::first)) {
      seeds = {std::min(seeds.least, raw(old->run.result.seed)),
               std::max(seeds.most, raw(old->run.result.seed))};
    }
    return true;
  });
  if (resembles(digest, job_digest(swarm_.seeds)) || resembles(digest, job_digest(seeds))) return;
  file_.refuse(
      "is from dapac 0.2.0 and from other scenarios, files, seeds or settings; resume it once as "
      "it was, or name a new file");
}

std::optional<ResumeRecord> ResumeFile::record_in(std::string_view bytes, bool& is_outdated) const {
  if (auto record = marked_record(bytes)) return record;
  auto old = unpack_if_sound<FirstFormatRun>(bytes, ResumeFormat::first);
  if (!old || !numbered_.contains(old->run.scenario)) return std::nullopt;
  const auto& digest = numbered_.at(old->run.scenario);
  // Failures had no causes, `files` was counted otherwise, and changes left numbers open.
  const auto& scenario = swarm_.scenarios[index_of(digests_, digest).value()];
  is_outdated =
      !old->run.result.passed() || !scenario.files.empty() ||
      std::ranges::any_of(scenario.steps, [](const Step& step) { return step.change.has_value(); });
  return ResumeRecord{digest, std::move(old->run)};
}

ResumeFile::Resumed ResumeFile::resume(RunQueue& queue, Strictness strictness) {
  // The file holds runs as a swarm judges them, and with one seed any warning counts.
  const auto is_judged_alone = [strictness](const FinishedRun& run) {
    return strictness == Strictness::alone && !run.result.chance_warnings.empty();
  };
  Resumed resumed;
  resumed.damage = file_.read(heading_bytes_, [&](std::string_view bytes) {
    bool is_outdated = false;
    auto record = record_in(bytes, is_outdated);
    auto* run = record ? std::get_if<FinishedRun>(&record->content) : nullptr;
    if (run == nullptr) return record.has_value();
    for (std::size_t at = 0; at < digests_.size(); ++at) {
      const auto number = swarm_.number_of(at, run->result.seed);
      if (digests_[at] != record->scenario || !number || is_judged_alone(*run)) continue;
      add_leaked_messages(run->result, swarm_.scenarios[at]);
      if (is_outdated) {
        ++resumed.outdated;
      } else if (!fits(run->result, swarm_.scenarios[at])) {
        return false;
      } else if (queue.hand_in({*number, at, run->result, run->took})) {
        ++resumed.held;
      }
    }
    return true;
  });
  file_.drop_damaged_end(resumed.damage);
  const auto append = [this](const ResumeRecord& record) {
    file_.append(static_cast<char>(ResumeFormat::latest) + pack(record));
  };
  for (std::size_t at = 0; at < digests_.size(); ++at) {
    if (listed_.contains(digests_[at])) continue;
    const bool is_numbered = listed_.empty() && numbered_.contains(at);
    append({digests_[at], parts_[at], is_numbered ? std::optional(at) : std::nullopt});
  }
  queue.record_with([this, append, is_judged_alone](const FinishedRun& run) {
    if (!is_judged_alone(run)) append({digests_[run.scenario], run});
  });
  return resumed;
}

}  // namespace dapac
