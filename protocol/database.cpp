#include "protocol/database.hpp"

#include <algorithm>
#include <boost/endian/conversion.hpp>
#include <stdexcept>

#include "base/machine/cores.hpp"

namespace dapac {

std::size_t padded_length(const Scheme& scheme, std::size_t bytes) {
  const auto chunks = scheme.chunk_count();
  return (bytes + chunks - 1) / chunks * chunks;
}

std::optional<ByteView> unwrap_file(ByteView message) {
  if (message.size() < file_header_bytes) return std::nullopt;
  const auto length = boost::endian::load_little_u64(message.data());
  if (length > message.size() - file_header_bytes) return std::nullopt;
  return message.subspan(file_header_bytes, length);
}

ByteSpan wrap_file(ByteSpan place, std::size_t file_bytes) {
  if (file_header_bytes + file_bytes > place.size()) throw std::length_error("file too long");
  boost::endian::store_little_u64(place.data(), file_bytes);
  return place.subspan(file_header_bytes, file_bytes);
}

Database::Database(const Scheme& scheme, std::size_t message_bytes, MessageNumbers numbers)
    : numbers_(std::move(numbers)),
      message_bytes_(padded_length(scheme, message_bytes)),
      chunk_bytes_(message_bytes_ / scheme.chunk_count()),
      bytes_(message_bytes_ *
             (numbers_ ? std::ranges::max(*numbers_) + 1 : scheme.shape().policy_count())) {}

Database Database::random(const Scheme& scheme, std::size_t message_bytes, const Key& key,
                          std::size_t threads, const std::function<void(std::size_t)>& between) {
  Database database(scheme, message_bytes);
  const auto fill = [&](std::size_t offset, std::size_t length) {
    fill_with_stream(key, {0, offset}, ByteSpan(database.bytes_).subspan(offset, length));
  };
  parallel_for_bytes(database.bytes_.size(), threads, fill, between);
  return database;
}

Database Database::blank(const Scheme& scheme, std::size_t message_bytes, MessageNumbers numbers) {
  Database database(scheme, message_bytes, std::move(numbers));
  std::ranges::fill(database.bytes_, 0);
  return database;
}

}  // namespace dapac
