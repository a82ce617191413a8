#pragma once

#include "adversary/liar.hpp"
#include "adversary/privacy/population.hpp"
#include "protocol/integrity.hpp"
#include "protocol/query_builder.hpp"

namespace dapac {

/// What an observer can simulate: the users' public code, against the servers that it watches.
struct UserSimulator {
  const Scheme& scheme;
  Client client;
  OnDetect on_detect = OnDetect::give_up;
  /// Only the watched ones. It takes the other servers to be honest.
  Liars liars;
  /// Null if all policies are equally likely.
  const Population* population = nullptr;

  struct LastRetrieval {
    RowsByServer queries;
    Sequence sequence{};
  };
  /// Plays a new user until it is done, and returns its last retrieval.
  [[nodiscard]] LastRetrieval play(Policy user, Random& random) const;
};

}  // namespace dapac
