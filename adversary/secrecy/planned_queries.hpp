#pragma once

#include "protocol/exchange.hpp"

namespace dapac {

/// How a user gets its own message out of a retrieval's answers.
enum class Decoding : std::uint8_t { none, by_protocol, by_solving, by_program };

/// The queries of one retrieval.
struct PlannedQueries {
  std::vector<Exchange> exchanges;
  Decoding decoding = Decoding::by_protocol;
  /// This many of the last queries wait for the replies to the others.
  std::size_t held_back = 0;
  /// Set where the queries need not carry the wallet's latest number and route.
  std::optional<RetrievalId> id{};
};

/// All that a user needs to carry a retrieval through, with no further look at its wallet.
struct PlannedRetrieval {
  PlannedRetrieval() = default;
  /// `wallet` is as the planning left it.
  PlannedRetrieval(PlannedQueries planned, const Wallet& wallet)
      : queries(std::move(planned)),
        id(queries.id.value_or(wallet.latest_retrieval())),
        policy(wallet.policy) {}

  PlannedQueries queries;
  RetrievalId id;
  Policy policy{};
};

}  // namespace dapac
