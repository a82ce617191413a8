#pragma once

#include <functional>
#include <map>

#include "base/crypto.hpp"
#include "protocol/row_sum.hpp"

namespace dapac {

// A lock is an AES stream on what a group serves for one policy. Only one who has a key from each
// of the locking servers can make it, as in the oblivious transfer of Naor and Pinkas.

/// What a locking server sends for the value that it verified.
Key value_key(const Key& common_key, RetrievalId retrieval, ServerId attribute, Value value);

/// Gives the 32 bytes of such a key.
using ValueKeys = std::function<ByteView(ServerId attribute, Value value)>;

/// The key whose streams are the locks: stream j for share j.
Key lock_key(const Shape& shape, const Group& group, Policy message, const ValueKeys& value_keys);

/// A server's keys for the values in one retrieval, each derived when it is first needed.
class ServerLockKeys {
 public:
  ServerLockKeys(const Key& common_key, RetrievalId retrieval)
      : common_key_(common_key), retrieval_(retrieval) {}

  ByteView key_for(ServerId attribute, Value value);

 private:
  Key common_key_;
  RetrievalId retrieval_;
  std::map<std::pair<ServerId, Value>, Key> by_value_;
};

/// Locks each picked share.
void add_locks(const RowSum& sum, const Group& group, ServerLockKeys& keys);
/// The user's part: takes the locks off these shares of its own message.
void remove_locks(XorSum& sum, const Shape& shape, const Group& group, Policy wanted,
                  const Bits& shares, const ValueKeys& own_keys);

}  // namespace dapac
