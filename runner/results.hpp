#pragma once

#include <map>
#include <nlohmann/json_fwd.hpp>

#include "audit/stolen_chunks.hpp"
#include "scenario/scenario.hpp"
#include "trace/secrecy_totals.hpp"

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
  ServerId server{};
  std::size_t row = 0;
  std::size_t offset = 0;
};

/// How a message that a user accepted differs from the stored one.
struct Damage {
  std::size_t offset = 0;
  std::size_t bytes = 0;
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
  /// Where messages hold files: how many of the step's named users each is for, and who has none.
  std::map<std::string, std::uint64_t> readers;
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

/// By name: each stolen file or, without files, message. What is missing of one is zeros.
using StolenFiles = std::map<std::string, Bytes>;

struct RunResult {
  Seed seed{};
  Transport transport = Transport::sim;
  std::vector<std::string> failures;
  std::vector<std::string> warnings;
  std::uint64_t common_randomness_bytes = 0;
  std::string fingerprint;
  /// Those that finished, in the scenario's order.
  std::vector<StepResult> steps;
  std::vector<Score> observers;
  /// For each outage, whether it dropped a frame.
  std::vector<bool> outages_met;
  /// Each named user's message as it decoded it, if `RunOptions` asks for them.
  std::map<UserId, Frame> retrieved;
  /// What each stole, if `RunOptions` asks for that.
  std::map<UserId, StolenFiles> stolen_files;
  /// By a lack of memory, which is no verdict on the scenario.
  bool cut_short = false;

  [[nodiscard]] bool passed() const { return failures.empty(); }
  [[nodiscard]] std::map<Outcome, std::uint64_t> outcomes() const {
    std::map<Outcome, std::uint64_t> all;
    for (const auto& step : steps) {
      for (const auto& [outcome, count] : step.outcomes) all[outcome] += count;
    }
    return all;
  }
  [[nodiscard]] SecrecyTotals secrecy() const {
    SecrecyTotals totals;
    for (const auto& step : steps) {
      totals.add_step(step.newly_leaked_bytes, step.wrong_rows, step.retrievals(),
                      step.heard_all_servers);
    }
    return totals;
  }
};

std::vector<std::string> silent_servers(const Scenario& scenario, const StepResult& step);

nlohmann::ordered_json json_of(const Scenario& scenario, const StepResult& step);
nlohmann::ordered_json json_of(const Score& score);
nlohmann::ordered_json json_of(const Scenario& scenario, const RunResult& run);

}  // namespace dapac
