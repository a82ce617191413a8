#pragma once

#include "cli/input/scenario/user_list.hpp"

// The larger sections of a scenario, each read in a file of its own.
namespace dapac {

/// A scenario with just its attributes and its scheme.
Scenario read_system(const Fields& fields, const Attributes& attributes, const FileLookup& lookup);
/// `files` or `message_size`, once the scenario has its integrity.
void read_messages(const Fields& fields, const AttributeNames& names, const FileLookup& lookup,
                   Mistakes& mistakes, Scenario& scenario);
void read_replicas(const Node& node, const AttributeNames& names, Scenario& scenario);
/// The number of one of the server's replicas.
Replica read_replica(const Node& node, ServerId server, const System& system);
/// The same, under the key `replica` if that is there.
std::optional<Replica> find_replica(const Fields& fields, ServerId server, const System& system);
void read_liars(const Node& node, const AttributeNames& names, Scenario& scenario);
void read_network(const Node& node, const AttributeNames& names, Scenario& scenario);
void read_compute(const Node& node, const AttributeNames& names, Scenario& scenario);
/// `scenario` has everything but its steps.
Step read_step(const Node& node, const AttributeNames& names, UserList& user_list,
               const Scenario& scenario);
/// A step's `queries`, with its `sequence`, `claims`, `without`, `route` and `send_to`.
WrittenQueries read_queries(const Fields& step, const AttributeNames& names, const System& system);
void read_expectations(const Node& node, const AttributeNames& names, const Scenario& scenario,
                       Step& step);

/// The keys of a step that say when its retrievals begin.
Pacing read_pacing(const Fields& fields, std::size_t users, const Scenario& scenario);

}  // namespace dapac
