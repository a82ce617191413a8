#pragma once

#include "base/machine/xor_sum.hpp"
#include "protocol/common_randomness.hpp"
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

  /// Only for a query that was not refused.
  [[nodiscard]] Answer answer() const {
    return std::get<Answer>(decode_reply(reply).value().content);
  }
};

class Server {
 public:
  Server(const Deployment& deployment, ServerId id, ServerLog& log);

  ServedQuery serve(ByteView frame);

 private:
  /// What one query is answered under.
  struct Keys {
    std::optional<Key> pads;
    std::optional<Key> masks;
    /// What masks, and so the keys of locks, are named after.
    RetrievalId mask_name;
    /// Those keys, as far as they were needed.
    std::map<std::pair<ServerId, Value>, Key> by_value{};
  };

  [[nodiscard]] Keys keys_for(RetrievalId retrieval) const;
  ByteView key_for_value(Keys& keys, ServerId attribute, Value value) const;

  // Each adds terms to the sum that will be a row's answer.

  /// Returns how many chunks it read.
  std::size_t add_row(const Row& row, Value verified, Keys& keys);
  /// The answer of a witness, and a part of each of its pair's.
  void add_stamp_and_gate(const Row& row, Value verified, const Key& masks);
  /// Adds `stream_of(pick)` for each picked message.
  void add_masks(const Key& key, const auto& stream_of);

  const Scheme& scheme_;
  const Database& database_;
  Safeguards safeguards_;
  Key common_key_;
  ServerId id_;
  QueryChecks checks_;
  std::size_t threads_;
  std::vector<PickedMessage> picked_;
  XorSum sum_;
};

}  // namespace dapac
