#pragma once

#include <tsl/ordered_map.h>

#include "protocol/common_randomness.hpp"
#include "protocol/database.hpp"
#include "protocol/safeguards.hpp"
#include "protocol/wire.hpp"

namespace dapac {

/// A block of an answer stays in the cache from its XOR to its pad.
constexpr std::size_t block_bytes = 16384;

/// Holder ids are drawn at random, so they are their own hash.
struct HolderHash {
  std::size_t operator()(Holder holder) const { return raw(holder); }
};

/// What a server is told when a holder's credentials change. All servers get theirs in one step.
struct ChangeNotice {
  Holder holder{};
  /// For attributes that this server checks: whether each of these claims is revoked from now on.
  std::map<Claim, bool> revoked;
  /// The highest number that any server has answered for the holder.
  std::optional<Sequence> highest_answered;

  /// The part that one server may know.
  [[nodiscard]] ChangeNotice for_server(const Scheme& scheme, ServerId server) const;
};

/// All that a server keeps through a crash.
struct ServerLog {
  /// Its entries lie apart from its small index, which a crowd visits at random.
  tsl::ordered_map<Holder, Answered, HolderHash> answered;
  Revocations revocations;
  ClosedNumbers closed;

  void record(const ChangeNotice& notice);
};

/// What all servers have in common.
struct Deployment {
  const Scheme& scheme;
  const Database& database;
  Safeguards safeguards;
  Key common_key;
  std::vector<Issuer> issuers;
  /// How many threads may work on one large message.
  std::size_t threads = 1;

  /// Draws the keys from `seed`.
  Deployment(const Scheme& scheme_in_use, const Database& messages, Safeguards parts, Seed seed);
};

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

/// Algorithm 3. It takes only its own issuer, and those of public attributes, from the deployment.
class Server {
 public:
  Server(const Deployment& deployment, ServerId id, ServerLog& log);

  ServedQuery serve(ByteView frame);

 private:
  struct Keys {
    std::optional<Key> pads;
    std::optional<Key> masks;
  };

  /// The first policy with the values that the query proves, if it proves all that it claims.
  [[nodiscard]] std::optional<Policy> verify_claims(const SignedQuery& request) const;
  std::optional<Refusal> admit(const SignedQuery& request);
  [[nodiscard]] std::optional<Refusal> check_row(const Row& row, Policy verified) const;
  [[nodiscard]] Keys keys_for(RetrievalId retrieval) const;
  /// Writes one row's answer, and returns how many chunks it read.
  std::size_t answer_row(const Row& row, const Keys& keys, ByteSpan out);
  void answer_block(const Keys& keys, Streams pads, std::size_t offset, ByteSpan block) const;
  void select_chunks(const Group& group, Type type, const Row& row);
  void select_masks(const Group& group, Type type, const Row& row);

  const Scheme& scheme_;
  const Database& database_;
  Safeguards safeguards_;
  Key common_key_;
  Issuer issuer_;
  std::vector<Issuer> public_issuers_;
  ServerLog& log_;
  std::size_t threads_;
  std::vector<Type> types_;
  std::vector<const std::uint8_t*> selected_;
  std::vector<std::uint64_t> mask_streams_;
};

}  // namespace dapac
