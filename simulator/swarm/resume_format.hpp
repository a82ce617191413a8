#pragma once

#include "simulator/swarm/packing.hpp"

// What the bytes of a resume file mean, for `--resume` and `dapac merge`. docs/clusters.md gives
// the format.
namespace dapac {

constexpr std::string_view resume_file_mark = "dapac resume file, ";
constexpr std::string_view present_heading = "dapac resume file, format 5\n";

struct Heading {
  enum class Kind : std::uint8_t {
    /// The file is empty, or was cut inside its heading.
    unfinished,
    first_format,
    /// Of any format since, or destroyed in a file that still has sound records.
    later_format,
    unknown_format,
    other_file,
  };

  Kind kind{};
  /// Where to look for records.
  std::uint64_t end = 0;
  /// Format 1 names its swarm by this.
  std::string job_digest{};
};

Heading read_heading(RecordReader& reader);
/// One damaged byte does not make it another text.
bool resembles(std::string_view found, std::string_view wanted);

// Each gives nothing for bytes that are no such record.
std::optional<RecordKey> record_key(std::string_view bytes);
std::optional<ResumeRecord> marked_record(std::string_view bytes);
std::optional<FinishedRun> first_format_run(std::string_view bytes);

std::string marked_bytes(const ResumeRecord& record);

/// Whether a stored run was read with the warnings that the scenario has now. Without the record's
/// list, only one that is new can be noticed.
bool has_present_warnings(const std::optional<std::vector<std::string>>& recorded,
                          const RunResult& result, const ScenarioOutline& scenario);

/// Adds what older formats did not store. Returns whether the reports can take the result as one of
/// this scenario's.
bool complete_stored_result(RunResult& result, const ScenarioOutline& scenario);

/// What a file holds besides its runs.
struct ResumeNotes {
  /// The latest.
  std::optional<SwarmPlan> plan;
  std::vector<FileRange> reported_damage;

  /// Returns false for a record that cannot be used.
  bool take(const ResumeRecord& record);
  [[nodiscard]] std::vector<FileRange> unreported(std::vector<FileRange> damage) const;
};

/// "12 bytes in 1 place, the first at byte 40".
std::string damage_text(std::span<const FileRange> damage);

}  // namespace dapac
