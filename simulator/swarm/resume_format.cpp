#include "simulator/swarm/resume_format.hpp"

#include <fmt/format.h>

#include "base/text/wording.hpp"

namespace dapac {
namespace {

/// The job's digest and a line break follow.
constexpr std::string_view first_heading = "dapac resume file, version 0.2.0, job ";
constexpr std::size_t digest_bytes = 32;
constexpr std::size_t first_heading_bytes = first_heading.size() + digest_bytes + 1;
/// How far to look for a record in a file without a heading.
constexpr std::uint64_t most_lost_bytes = std::uint64_t{16} << 20;

/// The format that a heading's digit or a record's first byte names. No record of format 1 starts
/// with such a digit.
std::optional<ResumeFormat> format_marked(char digit) {
  const ResumeFormat format{digit};
  return format > ResumeFormat::first && format <= ResumeFormat::latest ? std::optional(format)
                                                                        : std::nullopt;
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

template <class Record>
std::optional<Record> unpack_marked(std::string_view bytes) {
  const auto format = bytes.empty() ? std::nullopt : format_marked(bytes.front());
  return format ? unpack_if_sound<Record>(bytes.substr(1), *format) : std::nullopt;
}

/// An archive that holds a resume file has sound records too, but a heading stands before them.
bool has_lost_its_heading(RecordReader& reader) {
  std::optional<std::uint64_t> first;
  bool has_marked_records = false;
  const auto look = [&](FileRange place, std::string_view bytes) {
    first = first.value_or(place.offset);
    has_marked_records = has_marked_records || record_key(bytes);
    return true;
  };
  reader.read(0, look, most_lost_bytes);
  if (!has_marked_records) return false;
  const auto before = std::min<std::uint64_t>(*first, first_heading_bytes);
  return reader.bytes_in({*first - before, before}).find(resume_file_mark) ==
         std::string_view::npos;
}

/// Whether reports can index the scenario with what the result holds.
bool fits(const RunResult& result, const ScenarioOutline& scenario) {
  const auto is_known = [](auto value) { return raw(value) < keywords(value).size(); };
  const auto is_a_message = [&](const auto& part) {
    return raw(part.message) < scenario.policy_count;
  };
  const auto step_fits = [&](const StepResult& step) {
    return step.servers.size() == scenario.servers.size() &&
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
  const auto observer_fits = [&](const ObserverResult& one) {
    return is_known(one.verdict) && is_known(one.shuffled) &&
           std::ranges::all_of(one.leaks_through, is_known);
  };
  return !result.cut_short && is_known(result.transport) &&
         result.steps.size() <= scenario.step_count &&
         result.observers.size() <= scenario.observers.size() &&
         std::ranges::all_of(result.observers, observer_fits) &&
         result.causes.size() == result.failures.size() &&
         std::ranges::all_of(result.causes, is_known, &FailureCause::cause) &&
         std::ranges::all_of(result.steps, step_fits);
}

}  // namespace

bool resembles(std::string_view found, std::string_view wanted) {
  return found.size() >= wanted.size() &&
         std::inner_product(wanted.begin(), wanted.end(), found.begin(), 0, std::plus{},
                            std::not_equal_to{}) <= 1;
}

Heading read_heading(RecordReader& reader) {
  using enum Heading::Kind;
  const std::string start(reader.bytes_in({0, first_heading_bytes}));
  if (present_heading.starts_with(start)) return {unfinished, present_heading.size()};
  if (resembles(start, first_heading)) {
    return {first_format, first_heading_bytes, start.substr(first_heading.size(), digest_bytes)};
  }
  if (has_later_heading(start)) return {later_format, present_heading.size()};
  if (start.starts_with(resume_file_mark)) return {unknown_format};
  return {has_lost_its_heading(reader) ? later_format : other_file};
}

std::optional<RecordKey> record_key(std::string_view bytes) {
  // Unpacking copies its bytes, and a key needs fewer than these.
  constexpr std::size_t key_bytes = 96;
  return unpack_marked<RecordKey>(bytes.substr(0, key_bytes));
}

std::optional<ResumeRecord> marked_record(std::string_view bytes) {
  return unpack_marked<ResumeRecord>(bytes);
}

std::optional<FinishedRun> first_format_run(std::string_view bytes) {
  auto old = unpack_if_sound<FirstFormatRun>(bytes, ResumeFormat::first);
  return old ? std::optional(std::move(old->run)) : std::nullopt;
}

std::string marked_bytes(const ResumeRecord& record) {
  return static_cast<char>(ResumeFormat::latest) + pack(record);
}

bool has_present_warnings(const std::optional<std::vector<std::string>>& recorded,
                          const RunResult& result, const ScenarioOutline& scenario) {
  if (recorded) return *recorded == scenario.warnings;
  return std::ranges::all_of(scenario.warnings, [&](const std::string& one) {
    return index_of(result.warnings, one).has_value();
  });
}

bool complete_stored_result(RunResult& result, const ScenarioOutline& scenario) {
  // Formats 1 and 2 did not store this figure, which follows from another.
  static const auto figure = figure_number("leaked_messages").value();
  for (auto& step : result.steps) {
    step.leaked_messages = {step.leaked_bytes, scenario.message_bytes};
    step.missing.reset(figure);
  }
  return fits(result, scenario);
}

bool ResumeNotes::take(const ResumeRecord& record) {
  if (const auto* stored = std::get_if<SwarmPlan>(&record.content)) {
    if (!stored->is_sound()) return false;
    plan = *stored;
  } else if (const auto* damage = std::get_if<std::vector<FileRange>>(&record.content)) {
    reported_damage.insert(reported_damage.end(), damage->begin(), damage->end());
  }
  return true;
}

std::vector<FileRange> ResumeNotes::unreported(std::vector<FileRange> damage) const {
  std::erase_if(damage,
                [&](const FileRange& one) { return index_of(reported_damage, one).has_value(); });
  return damage;
}

std::string damage_text(std::span<const FileRange> damage) {
  std::uint64_t bytes = 0;
  for (const auto& range : damage) bytes += range.bytes;
  return fmt::format("{} in {}, the first at byte {}", count_text(bytes, "byte"),
                     count_text(damage.size(), "place"), damage.front().offset);
}

}  // namespace dapac
