#pragma once

#include <map>

#include "simulator/trace/scheme_record.hpp"
#include "simulator/trace/tracer.hpp"

namespace dapac {

class SavedValue;

/// The name of the server under this key of an event, with any replica.
std::string machine_in(const SavedValue& event, std::string_view key = "actor");

/// A trace's first event, and the meaning that it gives to the names in the rest.
struct TraceSetup {
  explicit TraceSetup(const SavedValue& event);

  /// These throw `std::invalid_argument` for a name that the setup lacks.
  [[nodiscard]] ServerId server(std::string_view wanted) const;
  /// The one of this server that an event names, or else the first.
  [[nodiscard]] Replica replica(ServerId server, const SavedValue& event) const;
  [[nodiscard]] std::string name_of(ServerId server, Replica replica) const {
    return replica_name(attributes, replicas, server, replica);
  }
  [[nodiscard]] Value value(ServerId attribute, std::string_view wanted) const;
  [[nodiscard]] Policy policy(const SavedValue& values) const;
  /// Who does what, from a `step` event.
  [[nodiscard]] std::string step_title(const SavedValue& event) const;
  /// Null if the trace lists no such group.
  [[nodiscard]] const GroupOutline* group_of(Type type) const;

  [[nodiscard]] bool has_locks() const {
    return std::ranges::any_of(groups, [](const GroupOutline& group) {
      return std::holds_alternative<Lock>(group.guard);
    });
  }

  Attributes attributes;
  Shape shape;
  std::string name;
  std::string description;
  Seed seed;
  std::string scheme;
  std::size_t collusion;
  /// Empty for a scheme from a file.
  std::string formula_rate;
  TraceLevel level;
  Transport transport;
  std::uint64_t message_bytes;
  std::size_t chunks;
  std::vector<std::string> flaws;
  /// The parts that outside programs had.
  std::vector<std::string> programs;
  Micros timeout;
  /// Also false in a trace that does not say.
  bool timeout_is_default = false;
  Replicas replicas{attributes.size()};
  /// For each replica in its place, or empty if servers take no time.
  std::vector<std::uint64_t> cores;
  std::vector<Observer> observers;
  /// What each liar does, in words.
  std::map<ServerId, std::string> liars;
  ServerSet public_attributes{};
  /// Empty in a trace of the first release, in which a type fixes just its group's servers.
  std::vector<GroupOutline> groups;
  /// How many of `chunks` make one chunk of the scheme's file.
  std::size_t parts = 1;
  /// The scheme's file as JSON, if the scheme has an `ask`, a list of shares or a field.
  std::string general_scheme;

 private:
  void read_cores(const SavedValue& compute);
  void read_groups(const SavedValue& file, const SavedValue& types);
};

}  // namespace dapac
