#pragma once

#include "simulator/runner/run.hpp"
#include "simulator/scenario/step_result.hpp"

// The runs that an audit and a sweep make for themselves.
namespace dapac {

/// One named user retrieves once.
Scenario one_retrieval(Attributes attributes, Scheme scheme, std::size_t message_bytes);

/// A length for messages at which a wrong chunk is all but sure to show, if memory allows.
std::size_t short_message_bytes(const Scheme& scheme);

/// What the one retrieval of a step downloaded, with the keys of locks apart from the rows.
struct Download {
  Fraction rate;
  std::uint64_t key_bytes = 0;
};

Download download_in(const Scenario& scenario, const StepResult& step);

struct ServerTrial {
  std::uint64_t checked_rows = 0;
  std::vector<std::string> faults;
};

/// Checks every byte that servers answer in a small instance of `scheme`, whose chunks span
/// several of their blocks.
ServerTrial try_servers(const Scheme& scheme, const PublicCode& code);

/// Lets the best cheater loose on a neighbour in each attribute, and measures the result by rank.
/// Adds to `faults` if what it works out is not the stored bytes.
WorstTheft worst_theft(const Scheme& scheme, const PublicCode& code, const Database& database,
                       std::vector<std::string>& faults);

}  // namespace dapac
