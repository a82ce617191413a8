#pragma once

#include <functional>

#include "base/crypto.hpp"
#include "protocol/scheme.hpp"

namespace dapac {

// A lock is an AES stream on what a group serves for one policy. Only one who has a key from each
// of the locking servers can make it, as in the oblivious transfer of Naor and Pinkas.

/// What a locking server sends for the value that it verified.
Key value_key(const Key& common_key, RetrievalId retrieval, ServerId attribute, Value value);

/// Gives the 32 bytes of such a key.
using ValueKeys = std::function<ByteView(ServerId attribute, Value value)>;

/// The key whose stream 0 is the lock.
Key lock_key(const Shape& shape, const Group& group, Policy message, const ValueKeys& value_keys);

}  // namespace dapac
