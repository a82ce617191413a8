#include "protocol/locks.hpp"

#include <boost/endian.hpp>

namespace dapac {

Key value_key(const Key& common_key, RetrievalId retrieval, ServerId attribute, Value value) {
  return derive(common_key, "lock",
                {raw(retrieval.holder), raw(retrieval.sequence), raw(attribute), raw(value)});
}

Key lock_key(const Shape& shape, const Group& group, Policy message, const ValueKeys& value_keys) {
  boost::container::static_vector<std::uint8_t, max_attributes * sizeof(Key)> joined;
  for (const auto attribute : members(group.locked_by)) {
    const auto key = value_keys(attribute, shape.value(message, attribute));
    joined.insert(joined.end(), key.begin(), key.end());
  }
  std::array<std::uint8_t, 16> label{};
  boost::endian::store_little_u64(label.data(), group.number);
  boost::endian::store_little_u64(&label[8], raw(message));
  return {authenticate(ByteView(joined.data(), joined.size()), label).bytes};
}

}  // namespace dapac
