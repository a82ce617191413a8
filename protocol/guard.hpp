#pragma once

#include "base/overloaded.hpp"
#include "protocol/shape.hpp"

namespace dapac {

struct Unguarded {};

/// A third server, which holds a pair to one message in each retrieval. See witness.hpp.
struct Witness {
  ServerId server{};
};

/// The servers whose keys all go into the lock on what a group serves. See locks.hpp.
struct Lock {
  ServerSet servers{};
};

/// What protects a group's shares, beyond its own servers' pads and masks. Each layer visits it
/// with no default case, so the compiler lists what a new kind must say.
using Guard = std::variant<Unguarded, Witness, Lock>;

/// The servers that a user must hear from to get past the guard.
inline ServerSet servers_of(const Guard& guard) {
  return visit_cases(
      guard, [](Unguarded) { return ServerSet{}; },
      [](Witness witness) { return only(witness.server); }, [](Lock lock) { return lock.servers; });
}

}  // namespace dapac
