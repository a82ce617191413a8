#pragma once

#include "audit/equation.hpp"
#include "protocol/server.hpp"

struct evp_cipher_ctx_st;

namespace dapac {

/// Part of a row. It starts at a multiple of 16 bytes.
struct Stretch {
  std::size_t offset = 0;
  std::size_t length = 0;
};

/// Works out what the audit's equation says that an answered row must be. It is slow and plain on
/// purpose: it shares neither the servers' XOR kernel nor their calls of the cipher.
class Reckoner {
 public:
  explicit Reckoner(const Deployment& deployment);

  /// The first offset within `stretches` at which `answered` is not what the equation gives.
  std::optional<std::size_t> first_difference(const Service& service, const Row& row,
                                              ByteView answered,
                                              std::span<const Stretch> stretches);

 private:
  /// Nothing if `series` is not the one that `naming` gives this retrieval.
  [[nodiscard]] std::optional<Key> key_of(Series series, Naming naming,
                                          RetrievalId retrieval) const;
  void add_stream(const Key& key, std::uint64_t stream, std::size_t offset, ByteSpan sum);

  const Deployment& deployment_;
  std::unique_ptr<evp_cipher_ctx_st, void (*)(evp_cipher_ctx_st*)> cipher_;
};

}  // namespace dapac
