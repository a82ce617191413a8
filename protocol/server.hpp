#pragma once

#include "base/machine/xor_sum.hpp"
#include "protocol/common_randomness.hpp"
#include "protocol/query_checks.hpp"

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
  std::size_t read_bytes = 0;
};

class Server {
 public:
  Server(const Deployment& deployment, ServerId id, ServerLog& log);

  ServedQuery serve(ByteView frame);

 private:
  struct Keys {
    std::optional<Key> pads;
    std::optional<Key> masks;
  };

  [[nodiscard]] Keys keys_for(RetrievalId retrieval) const;
  /// Writes one row's answer, and returns how many chunks it read.
  std::size_t answer_row(const Row& row, const Keys& keys, ByteSpan out);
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
