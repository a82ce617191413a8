#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "actors/events/cause.hpp"
#include "actors/events/outcome.hpp"
#include "adversary/secrecy/measures/stolen_chunks.hpp"
#include "protocol/messages.hpp"
#include "simulator/scenario/bottleneck.hpp"
#include "simulator/scenario/step_figures.hpp"

namespace dapac {

/// What users heard from one server in a step.
struct ServerTally {
  std::uint64_t answers = 0;
  std::uint64_t rows = 0;
  std::uint64_t payload_bytes = 0;
  std::uint64_t refusals = 0;
  std::uint64_t silences = 0;
  Micros longest_on_uplink{};
  /// The users that it lied to, and in how many rows.
  std::uint64_t victims = 0;
  std::uint64_t spoilt_rows = 0;
  /// The latest one.
  std::optional<Refusal> refusal;
};

/// How hard a server or one of its replicas worked in a step.
struct Load {
  /// The proportion of its cores' time.
  Fraction busy;
  std::uint64_t work_bytes = 0;
  /// The most queries that waited for a core.
  std::uint64_t longest_queue = 0;
};

struct ReplicaLoad : Load {
  std::uint64_t queries = 0;
  /// How often a user left it for another.
  std::uint64_t failovers = 0;
};

/// Of all its replicas together. The longest queue is that of any one.
struct ServerLoad : Load {
  /// Empty for a server that has only one.
  std::vector<ReplicaLoad> replicas;

  [[nodiscard]] const Load& of(Replica replica) const {
    return raw(replica) < replicas.size() ? static_cast<const Load&>(replicas[raw(replica)])
                                          : *this;
  }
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
  /// The refusals, outages and faults of the network that `reason` names, without its counts.
  std::set<std::string> blamed{};

  void add(const std::string& name) {
    if (names.size() < most_named && std::ranges::count(names, name) == 0) names.push_back(name);
  }
};

/// A step's figures, and the details that are no single number.
struct StepResult : StepFigures {
  std::map<Outcome, std::uint64_t> outcomes;
  std::vector<ServerTally> servers;
  /// Empty in a run that an earlier release recorded.
  std::vector<ServerLoad> load;
  /// The figures that the step has no value for, or that an earlier release did not record.
  FigureSet missing;
  /// The true values of figures that are published rounded, for judging the step. None is stored.
  std::map<std::string, Fraction> unrounded;
  /// Where messages hold files: how many users received each intact, and which named ones have
  /// none.
  std::map<std::string, std::uint64_t> files;
  std::vector<std::string> without_file;
  std::vector<StolenChunks> loot;
  /// The first few, each found equal to the XOR of the stored bytes.
  std::vector<LeakedSum> leaked_sums;
  std::optional<Damage> first_damage;
  WrongByte first_wrong_row;
  /// Whether some retrieval got a reply to each of its queries, or an honest one got enough to
  /// decode.
  bool tests_secrecy = false;
  std::map<Cause, Victims> victims;

  [[nodiscard]] std::uint64_t retrievals() const {
    std::uint64_t all = 0;
    for (const auto& [kind, count] : outcomes) all += count;
    return all;
  }
  /// Nothing for one that is missing.
  [[nodiscard]] std::optional<Fraction> figure(std::string_view key) const {
    const auto number = figure_number(key).value();
    return missing[number] ? std::nullopt : std::optional(step_figures.at(number).of(*this));
  }
  void leave_out(std::string_view key) { missing.set(figure_number(key).value()); }
  [[nodiscard]] std::optional<Bottleneck> bottleneck() const {
    // A later release may have stored a resource that this one lacks.
    if (bottleneck_resource - 1 >= keywords(Resource{}).size() ||
        bottleneck_server >= servers.size()) {
      return std::nullopt;
    }
    return Bottleneck{as<Resource>(bottleneck_resource - 1), as<ServerId>(bottleneck_server),
                      bottleneck_busy, bottleneck_wait, as<Replica>(bottleneck_replica)};
  }
  void set_bottleneck(const Bottleneck& found) {
    bottleneck_resource = raw(found.resource) + 1U;
    bottleneck_server = raw(found.server);
    bottleneck_replica = raw(found.replica);
    bottleneck_busy = found.busy;
    bottleneck_wait = found.mean_wait;
  }

  [[nodiscard]] Outcome outcome() const {
    if (outcomes.empty()) return Outcome::none;
    return outcomes.size() == 1 ? outcomes.begin()->first : Outcome::mixed;
  }
};

}  // namespace dapac
