#include "adversary/secrecy/measures/row_checker.hpp"

#include <nettle/aes.h>
#include <nettle/ctr.h>
#include <nettle/nettle-meta.h>

#include <boost/endian/arithmetic.hpp>

namespace dapac {
namespace {

std::optional<aes256_ctx> cipher_for(const std::optional<Key>& key) {
  if (!key) return std::nullopt;
  aes256_ctx cipher{};
  aes256_set_encrypt_key(&cipher, key->bytes.data());
  return cipher;
}

void add_stream(const aes256_ctx& cipher, std::uint64_t stream, std::size_t offset, ByteSpan sum) {
  std::array<boost::endian::big_uint64_t, 2> counter{stream, offset / AES_BLOCK_SIZE};
  ctr_crypt(&cipher, nettle_aes256.encrypt, AES_BLOCK_SIZE,
            reinterpret_cast<std::uint8_t*>(counter.data()), sum.size(), sum.data(), sum.data());
}

Key key_on_route(const Key& common_key, const Route& route) {
  if (route.empty()) return common_key;
  return {authenticate(common_key, bytes_of(std::string("route") + '\0' +
                                            std::string(text_of(route.numbers()))))
              .bytes};
}

}  // namespace

std::optional<Key> RowChecker::key_of(Series series, Naming naming, RetrievalId retrieval) const {
  const auto name = naming(retrieval);
  if (series == Series::none || !name) return std::nullopt;
  const auto key = derive(key_on_route(deployment_.common_key, name->route), "pads",
                          {raw(name->holder), raw(name->sequence)});
  return series_of(key) == series ? std::optional(key) : std::nullopt;
}

Key RowChecker::key_for_value(RetrievalId retrieval, ServerId attribute, Value value) const {
  const auto [holder, sequence, route] = deployment_.safeguards.name_masks(retrieval).value();
  return derive(key_on_route(deployment_.common_key, route), "lock",
                {raw(holder), raw(sequence), raw(attribute), raw(value)});
}

Key RowChecker::key_of_lock(LockStream lock, RetrievalId retrieval, KeysByValue& known) const {
  const auto& scheme = deployment_.scheme;
  boost::container::static_vector<Key, max_attributes> keys;
  for (const auto attribute :
       members(std::get<Lock>(scheme.description().groups[lock.group].guard).servers)) {
    const auto value = scheme.shape().value(lock.message, attribute);
    const auto [key, is_new] = known.try_emplace({attribute, value});
    if (is_new) key->second = key_for_value(retrieval, attribute, value);
    keys.push_back(key->second);
  }
  const std::array<boost::endian::little_uint64_t, 2> label{lock.group, raw(lock.message)};
  return {authenticate(ByteView(reinterpret_cast<const std::uint8_t*>(keys.data()),
                                keys.size() * sizeof(Key)),
                       {reinterpret_cast<const std::uint8_t*>(label.data()), sizeof label})
              .bytes};
}

bool RowChecker::has_right_key(const ServedQuery& served, const Answer& answer) const {
  if (!contains(deployment_.scheme.lockers(), served.server)) return answer.key.empty();
  return std::ranges::equal(
      answer.key, key_for_value(served.query->retrieval, served.server, served.query->value).bytes);
}

std::optional<std::size_t> RowChecker::first_difference(const ServedQuery& served, const Row& row,
                                                        ByteView answered,
                                                        std::span<const ByteRange> ranges) const {
  const auto& scheme = deployment_.scheme;
  const auto& safeguards = deployment_.safeguards;
  const auto retrieval = served.query->retrieval;
  const auto pads = cipher_for(key_of(served.pads, safeguards.name_pads, retrieval));
  const auto masks = cipher_for(key_of(served.masks, safeguards.name_masks, retrieval));
  const auto terms = equation_of(scheme, served, row);

  KeysByValue value_keys;

  for (const auto [offset, length] : ranges) {
    // Every term is taken off the answer, which must leave nothing.
    const auto part = answered.subspan(offset, length);
    Bytes rest(part.begin(), part.end());
    for (const auto term : terms) {
      if (term.series == Series::none) {
        const auto [message, index] = chunk_of(scheme, term);
        const auto stored =
            deployment_.database.message(message).subspan(raw(index) * answered.size() + offset);
        std::transform(rest.begin(), rest.end(), stored.begin(), rest.begin(),
                       std::bit_xor<std::uint8_t>{});
        continue;
      }
      if (const auto lock = lock_of(term)) {
        add_stream(cipher_for(key_of_lock(*lock, retrieval, value_keys)).value(), lock->share,
                   offset, rest);
        continue;
      }
      const auto& cipher = term.series == served.pads ? pads : masks;
      // The server reported another key than this retrieval's, so the row counts as wrong from here
      // on.
      if (!cipher) return offset;
      add_stream(*cipher, term.number, offset, rest);
    }
    const auto left = std::ranges::find_if(rest, [](std::uint8_t byte) { return byte != 0; });
    if (left != rest.end()) return offset + static_cast<std::size_t>(left - rest.begin());
  }
  return std::nullopt;
}

}  // namespace dapac
