#pragma once

#include "runner/run.hpp"

// The runs that an audit and a sweep make for themselves.
namespace dapac {

/// One named user retrieves once.
Scenario one_retrieval(Attributes attributes, Scheme scheme, std::size_t message_bytes);

/// A length for messages at which a wrong chunk is all but sure to show, if memory allows.
std::size_t short_message_bytes(const Scheme& scheme);

struct ServerTrial {
  std::uint64_t checked_rows = 0;
  std::vector<std::string> faults;
};

/// Checks every byte that servers answer in a small instance of `scheme`, whose chunks span
/// several of their blocks.
ServerTrial try_servers(const Scheme& scheme, const Software& software);

}  // namespace dapac
