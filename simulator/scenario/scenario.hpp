#pragma once

#include <filesystem>
#include <set>

#include "actors/events/network_settings.hpp"
#include "adversary/liar.hpp"
#include "adversary/privacy/measures/score.hpp"
#include "adversary/privacy/population.hpp"
#include "adversary/secrecy/attacks.hpp"
#include "protocol/integrity.hpp"
#include "simulator/scenario/file_map.hpp"
#include "simulator/scenario/step.hpp"
#include "simulator/scenario/system.hpp"

namespace dapac {

struct NamedUser {
  std::string name;
  Policy policy{};
};

/// A virtual payload keeps a few bytes of each chunk, and counts as if it had them all.
enum class Payload : std::uint8_t { real, virtual_bytes };

constexpr auto keywords(Payload /*tag*/) {
  return std::to_array<std::string_view>({"real", "virtual"});
}

/// A scenario that has been checked. docs/scenarios.md describes each part.
struct Scenario : System {
  Scenario(Attributes named, Scheme used) : System(std::move(named), std::move(used)) {
    network.links.resize(attributes.size());
  }

  [[nodiscard]] std::size_t chunk_bytes() const { return message_bytes / scheme.chunk_count(); }
  [[nodiscard]] bool is_virtual() const { return payload == Payload::virtual_bytes; }
  /// How long messages must be to hold this much and any signature.
  [[nodiscard]] std::size_t message_bytes_for(std::size_t content_bytes) const;
  /// How long messages are in memory.
  [[nodiscard]] std::size_t kept_message_bytes() const;
  [[nodiscard]] bool is_signed() const { return integrity == Integrity::with_signatures; }
  /// Policies with the same files share one stored message, unless each has its own signature.
  [[nodiscard]] bool stores_duplicates_once() const {
    return !files.empty() && !is_signed() && !is_virtual();
  }
  [[nodiscard]] ServerSet lying_servers() const {
    ServerSet servers{};
    for (const auto& liar : liars) servers = servers | only(liar.first);
    return servers;
  }
  /// The longest frames that any of its steps needs.
  [[nodiscard]] FrameLimits frame_limits() const;
  /// How many retrievals the default timeout allows to be under way.
  [[nodiscard]] std::size_t most_in_flight() const;
  [[nodiscard]] Micros slowest_round_trip() const;
  /// Half as long again as the slowest round trip, unless the scenario says otherwise. It walks
  /// all steps, so do not ask once for each.
  [[nodiscard]] Micros timeout(Transport transport) const;
  /// The named users as they begin. There is one at least.
  [[nodiscard]] std::shared_ptr<const Population> population_of_users() const;
  /// What servers know beforehand: the population, or else the staff list. It may be null.
  [[nodiscard]] std::shared_ptr<const Population> known_population() const {
    return population || staff_list.empty() ? population : population_of_users();
  }

  /// What observers start from. A staff list says nothing of a crowd, which is uniform without a
  /// population.
  [[nodiscard]] std::shared_ptr<const Population> observers_population() const {
    return std::ranges::any_of(steps, &Step::is_crowd) ? population : known_population();
  }

  /// Only users who might have something to solve keep their answers.
  [[nodiscard]] std::set<UserId> answer_keepers() const;
  /// Those who depart from the protocol in some step, or help another to.
  [[nodiscard]] std::set<UserId> cheaters() const;
  /// Those who only ever retrieve honestly, so that the steps make sense whatever their values are.
  [[nodiscard]] std::set<UserId> users_to_shuffle() const;

  std::string name;
  /// As it was given on the command line. Empty for a built-in example.
  std::string path;
  /// Whether another scenario of its swarm has the same name.
  bool has_namesake = false;
  [[nodiscard]] std::string label() const {
    return has_namesake && !path.empty() ? name + " (" + path + ")" : name;
  }
  std::string description;
  Seed seed{1};
  /// L, after padding.
  std::size_t message_bytes = 0;
  Payload payload = Payload::real;
  /// If there are none, the messages are random.
  std::vector<DataFile> files;
  bool bundles = false;
  FileMap file_map;
  std::vector<NamedUser> users;
  /// The file that they come from, if any.
  std::string staff_list;
  /// From the key of that name. Crowds are drawn from it, and are uniform without one.
  std::shared_ptr<const Population> population;
  std::vector<Observer> observers;
  std::map<ServerId, Lie> liars;
  Integrity integrity = Integrity::none;
  OnDetect on_detect = OnDetect::give_up;
  NetworkSettings network;
  std::vector<Step> steps;
  /// The settings given that real sockets cannot honour.
  std::vector<std::string> simulated_only;
  /// Every file that it names.
  std::vector<NamedFile> inputs;
  /// What its reader accepted, but the writer may not have meant.
  std::vector<std::string> warnings;
  /// What its reader had to assume, and advice. These are shown as warnings, but `--strict` allows
  /// them.
  std::vector<std::string> remarks;
};

}  // namespace dapac
