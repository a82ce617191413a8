#pragma once

#include <stdexcept>

#include "protocol/description.hpp"

namespace dapac {

/// A description that servers could not run, or that the audit's proof does not cover.
class BrokenRule : public std::invalid_argument {
 public:
  BrokenRule(std::string_view at_key, const std::string& reason)
      : std::invalid_argument(reason), key(at_key) {}

  /// The key of a scheme file that is at fault. It is empty if that is a whole group.
  std::string_view key;
};

constexpr std::string_view no_lock_beside_witness =
    "a scheme cannot have both a witness and a lock; the audit could not decide it";

// Each throws `BrokenRule`. A reader calls the first two as it goes, so that it can point at the
// place, and `Scheme` calls the last.

void check_attributes(const Description& scheme);
/// Checks one group, and how it goes with those before it.
void check_group(const Description& scheme, std::size_t number);
void check_rules(const Description& scheme);

}  // namespace dapac
