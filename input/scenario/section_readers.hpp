#pragma once

#include "input/scenario/vocabulary.hpp"

// The larger sections of a scenario, each read in a file of its own.
namespace dapac {

/// A scenario with just its attributes and its scheme.
Scenario read_system(const Fields& fields, const Attributes& attributes,
                     const std::filesystem::path& folder);
void read_liars(const Node& node, const Vocabulary& names, Scenario& scenario);
void read_network(const Node& node, const Vocabulary& names, Scenario& scenario);
/// `scenario` has everything but its steps.
Step read_step(const Node& node, const Vocabulary& names, const Scenario& scenario);
WrittenQueries read_queries(const Node& node, const Vocabulary& names, const Scheme& scheme);
std::vector<Expectation> read_expectations(const Node& node, const Vocabulary& names);

}  // namespace dapac
