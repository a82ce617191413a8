#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "actors/events/cause.hpp"
#include "actors/events/outcome.hpp"
#include "adversary/measures/stolen_chunks.hpp"
#include "base/fraction.hpp"
#include "protocol/messages.hpp"

namespace dapac {

/// What users heard from one server in a step.
struct ServerTally {
  std::uint64_t answers = 0;
  std::uint64_t rows = 0;
  std::uint64_t payload_bytes = 0;
  std::uint64_t refusals = 0;
  std::uint64_t silences = 0;
  Micros longest_queue{};
  /// The users that it lied to, and in how many rows.
  std::uint64_t victims = 0;
  std::uint64_t spoilt_rows = 0;
  /// The latest one.
  std::optional<Refusal> refusal;
};

/// A place at which an answer is not what the audit's equation says.
struct WrongByte {
  /// Stands for the row where it is the key of a lock that is wrong.
  static constexpr std::size_t in_key = SIZE_MAX;

  ServerId server{};
  std::size_t row = 0;
  std::size_t offset = 0;
};

/// How a message that a user accepted differs from the stored one.
struct Damage {
  std::size_t offset = 0;
  std::size_t bytes = 0;
};

/// The users of a step whom one thing befell.
struct Victims {
  static constexpr std::size_t most_named = 5;

  std::vector<std::string> names;
  /// Why the first of them went without its message, if it did.
  std::string reason;

  void add(const std::string& name) {
    if (names.size() < most_named && std::ranges::count(names, name) == 0) names.push_back(name);
  }
};

/// docs/results.md defines each figure.
struct StepResult {
  std::map<Outcome, std::uint64_t> outcomes;
  std::vector<ServerTally> servers;
  Fraction rate;
  std::uint64_t equations = 0;
  std::uint64_t pads = 0;
  std::uint64_t download_bytes = 0;
  std::uint64_t upload_bytes = 0;
  std::uint64_t wire_bytes = 0;
  std::uint64_t read_bytes = 0;
  std::uint64_t retries = 0;
  std::uint64_t drops = 0;
  /// The drops that no outage caused.
  std::uint64_t losses = 0;
  std::uint64_t duplicates = 0;
  std::uint64_t leaked_bytes = 0;
  std::uint64_t newly_leaked_bytes = 0;
  Fraction stolen;
  std::uint64_t stolen_bytes = 0;
  std::uint64_t exposed_file_bytes = 0;
  /// Where messages hold files: how many users received each intact, and which named ones have
  /// none.
  std::map<std::string, std::uint64_t> files;
  std::vector<std::string> without_file;
  std::vector<StolenChunks> loot;
  /// The first few, each found equal to the XOR of the stored bytes.
  std::vector<LeakedSum> leaked_sums;
  /// How many chunks of its own message the user has solved for so far.
  std::uint64_t own_chunks = 0;
  /// Messages and stolen chunks that came out unlike the stored bytes.
  std::uint64_t wrong_decodings = 0;
  std::optional<Damage> first_damage;
  std::uint64_t checked_rows = 0;
  std::uint64_t wrong_rows = 0;
  WrongByte first_wrong_row;
  /// Whether some retrieval got a reply to each of its queries.
  bool heard_all_servers = false;
  Micros elapsed{};
  std::map<Cause, Victims> victims;

  [[nodiscard]] std::uint64_t retrievals() const {
    std::uint64_t all = 0;
    for (const auto& [kind, count] : outcomes) all += count;
    return all;
  }
  [[nodiscard]] Outcome outcome() const {
    if (outcomes.empty()) return Outcome::none;
    return outcomes.size() == 1 ? outcomes.begin()->first : Outcome::mixed;
  }
};

enum class FigureKind : std::uint8_t { count, bytes, duration, ratio, proportion };

/// A number in a step's result. The JSON, the trace and `expect` all take them from one table.
struct StepFigure {
  std::string_view key;
  FigureKind kind;
  Fraction (*of)(const StepResult& step, std::uint64_t message_bytes);

  /// JSON has these as strings.
  [[nodiscard]] bool is_fraction() const { return kind >= FigureKind::ratio; }
};
std::span<const StepFigure> step_figures();
/// Throws unless the table has that key.
const StepFigure& step_figure(std::string_view key);

}  // namespace dapac
