#include "protocol/locks.hpp"

#include <boost/endian.hpp>
#include <utility>

#include "protocol/common_randomness.hpp"

namespace dapac {

Key value_key(const Key& common_key, RetrievalId retrieval, ServerId attribute, Value value) {
  return derive(route_key(common_key, retrieval.route), "lock",
                {raw(retrieval.holder), raw(retrieval.sequence), raw(attribute), raw(value)});
}

Key lock_key(const Shape& shape, const Group& group, Policy message, const ValueKeys& value_keys) {
  boost::container::static_vector<std::uint8_t, max_attributes * sizeof(Key)> joined;
  for (const auto attribute : members(servers_of(group.guard))) {
    const auto key = value_keys(attribute, shape.value(message, attribute));
    joined.insert(joined.end(), key.begin(), key.end());
  }
  std::array<std::uint8_t, 16> label{};
  boost::endian::store_little_u64(label.data(), group.number);
  boost::endian::store_little_u64(&label[8], raw(message));
  return {authenticate(ByteView(joined.data(), joined.size()), label).bytes};
}

ByteView ServerLockKeys::key_for(ServerId attribute, Value value) {
  const auto [known, is_new] = by_value_.try_emplace({attribute, value});
  if (is_new) known->second = value_key(common_key_, retrieval_, attribute, value);
  return known->second.bytes;
}

void add_locks(const RowSum& sum, const Group& group, ServerLockKeys& keys) {
  const ValueKeys value_keys = std::bind_front(&ServerLockKeys::key_for, &keys);
  std::optional<Policy> latest;
  Key key;
  for (const auto pick : sum.picked) {
    // One message's shares come together, and have one key.
    if (std::exchange(latest, pick.message) != pick.message) {
      key = lock_key(sum.scheme.shape(), group, pick.message, value_keys);
    }
    sum.terms.add(key, pick.share);
  }
}

void remove_locks(XorSum& sum, const Shape& shape, const Group& group, Policy wanted,
                  const Bits& shares, const ValueKeys& own_keys) {
  const auto key = lock_key(shape, group, wanted, own_keys);
  for_each_one(shares, [&](std::size_t share) { sum.add(key, share); });
}

}  // namespace dapac
