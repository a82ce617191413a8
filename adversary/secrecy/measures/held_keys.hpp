#pragma once

#include "adversary/secrecy/measures/equation.hpp"

namespace dapac {

/// To the audit, a lock is a mask of its own for each group, policy and share.
struct LockStream {
  std::size_t group = 0;
  Policy message{};
  std::size_t share = 0;
};

Symbol symbol_of(Series masks, LockStream lock);
/// Nothing for a symbol of another kind.
std::optional<LockStream> lock_of(Symbol symbol);

/// The keys that locking servers have sent a user, and so the locks that it can take off.
class HeldKeys {
 public:
  explicit HeldKeys(const Scheme& scheme) : scheme_(&scheme) {}

  /// Does nothing for a server that locks nothing. `key` is empty where only its presence matters.
  void add(Series masks, ServerId server, Value verified, ByteView key);
  /// Whether the symbol is a lock for which every key is held.
  [[nodiscard]] bool opens(Symbol symbol) const;
  /// The bytes of a lock that it opens.
  [[nodiscard]] Bytes stream_of(Symbol symbol, std::size_t bytes) const;

 private:
  const Scheme* scheme_;
  std::map<std::tuple<Series, ServerId, Value>, Key> keys_;
};

}  // namespace dapac
