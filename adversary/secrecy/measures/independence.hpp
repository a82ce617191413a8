#pragma once

#include "base/progress.hpp"
#include "protocol/deployment.hpp"

namespace dapac {

// The proof takes different pads, masks, stamps, gates, locks and credentials to be independent.
// The byte check numbers them as the servers do, so only a look at their bytes shows two that are
// one.

/// One piece of the servers' randomness, by what it is for.
struct Secret {
  enum class Kind : std::uint8_t { pad, mask, stamp, gate, lock_key, lock, credential };

  Kind kind{};
  /// Its group or its mask; for a credential, which of two holders has it.
  std::size_t owner = 0;
  /// The attributes that it depends on, and a policy with their values.
  ServerSet attributes{};
  Policy values{};
  /// A stamp's number, or a pad's shift.
  std::uint64_t number = 0;
  /// Which of its type's pads it is, or which share it locks.
  std::size_t link = 0;
};

struct Independence {
  std::uint64_t compared = 0;
  /// How many there are for one retrieval.
  std::uint64_t total = 0;
  std::optional<std::pair<Secret, Secret>> coincidence;
};

constexpr std::uint64_t most_compared_secrets = 1'200'000;

/// Compares the first 16 bytes of all that the real code derives for one retrieval, or of a sample
/// of `most`. What a declared flaw leaves out is not compared.
Independence check_independence(const Deployment& deployment, std::size_t threads,
                                const ProgressHook& progress = {},
                                std::uint64_t most = most_compared_secrets);

}  // namespace dapac
