#pragma once

#include <algorithm>
#include <optional>

#include "protocol/query_builder.hpp"
#include "protocol/wire.hpp"

namespace dapac {

/// One query as its user sees it, and the reply once it has come.
struct Exchange {
  ServerId server{};
  std::shared_ptr<const Query> query;
  Frame frame;
  std::optional<Reply> reply;
  /// The one that it goes to. Only a cheater picks another than its route has.
  Replica replica = query ? query->retrieval.route.at(server) : Replica{};

  [[nodiscard]] const Answer* answer() const {
    return reply ? std::get_if<Answer>(&reply->content) : nullptr;
  }
  [[nodiscard]] const Refusal* refusal() const {
    return reply ? std::get_if<Refusal>(&reply->content) : nullptr;
  }
};

inline bool all_replied(std::span<const Exchange> exchanges) {
  return std::ranges::all_of(exchanges, [](const Exchange& one) { return one.reply.has_value(); });
}

/// Any bytes at all. If they cannot be decoded, they count as an empty query of `retrieval`.
Exchange exchange_of_frame(ServerId server, Bytes frame, RetrievalId retrieval);

Exchange seal(ServerId server, Query query, const Credential& credential);

/// Claims the values of `claimed` that the server checks, under the wallet's credentials and its
/// latest sequence number.
Exchange seal(const Scheme& scheme, ServerId server, const Wallet& wallet, Policy claimed,
              Rows rows);

/// The queries of the wallet's next retrieval, under its true values, for each server that is
/// asked.
std::vector<Exchange> seal_all(const Scheme& scheme, Wallet& wallet, RowsByServer queries);

/// Algorithm 2, line 24. Nothing if the answers that came do not determine the message.
std::optional<Bytes> decode_message(const Scheme& scheme, Policy wanted,
                                    std::span<const Exchange> exchanges, std::size_t threads = 1);

}  // namespace dapac
