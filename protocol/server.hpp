#pragma once

#include "base/machine/xor_sum.hpp"
#include "protocol/common_randomness.hpp"
#include "protocol/locks.hpp"
#include "protocol/query_checks.hpp"
#include "protocol/wire.hpp"

namespace dapac {

/// What a server did with one frame.
struct ServedQuery {
  ServerId server{};
  /// Null if the frame could not be decoded.
  std::shared_ptr<const Query> query;
  Frame reply;
  std::optional<Refusal> refusal;
  Series pads = Series::none;
  Series masks = Series::none;
  std::size_t read_chunks = 0;
  /// All that it XORed, each a chunk long: chunks, pads, masks and locks.
  std::size_t terms = 0;
  Replica replica{};

  /// Only for a query that was not refused.
  [[nodiscard]] Answer answer() const {
    return std::get<Answer>(decode_reply(reply).value().content);
  }
};

class Server {
 public:
  Server(const Deployment& deployment, ServerId id, ServerLog& log, Replica replica = {});

  ServedQuery serve(ByteView frame);

 private:
  /// What one query is answered under.
  struct Keys {
    std::optional<Key> pads;
    std::optional<Key> masks;
    ServerLockKeys locks;
  };

  [[nodiscard]] Keys keys_for(RetrievalId retrieval) const;
  /// Adds the terms of a row's answer, and returns how many chunks it read.
  std::size_t add_row(const Row& row, Value verified, Keys& keys);

  const Scheme& scheme_;
  const Database& database_;
  Safeguards safeguards_;
  Key common_key_;
  ServerId id_;
  Replica replica_;
  bool takes_routes_;
  QueryChecks checks_;
  std::size_t threads_;
  std::vector<Pick> picked_;
  XorSum sum_;
};

}  // namespace dapac
