#include "protocol/common_randomness.hpp"

#include <boost/endian/conversion.hpp>

namespace dapac {

Series series_of(const Key& key) {
  return as<Series>(boost::endian::load_little_u64(key.bytes.data()) | 1U);
}

std::size_t common_randomness_chunks(const Scheme& scheme) {
  std::size_t chunks = 0;
  for (const auto& mask : scheme.description().masks) {
    chunks += scheme.shape().combinations(mask.attributes);
  }
  for (const auto& group : scheme.groups()) chunks += group.type_count * (group.servers.size() - 1);
  return chunks;
}

}  // namespace dapac
