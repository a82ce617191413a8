#include "protocol/exchange.hpp"

#include <algorithm>
#include <stdexcept>

#include <boost/container/small_vector.hpp>

#include "base/machine/xor_sum.hpp"
#include "protocol/locks.hpp"

namespace dapac {
namespace {

const Exchange& exchange_with(std::span<const Exchange> exchanges, ServerId server) {
  return *std::ranges::find(exchanges, server, &Exchange::server);
}

/// A stamp's row has the empty type.
std::pair<const Row&, ByteView> answered_row(const Exchange& exchange, Type type,
                                             std::size_t chunk_bytes) {
  const auto& rows = exchange.query->rows;
  const auto row = std::ranges::find(rows, type, &Row::type);
  if (row == rows.end() || exchange.answer()->payload.size() != rows.size() * chunk_bytes) {
    throw std::runtime_error("an answer does not fit its query");
  }
  return {*row, exchange.answer()->row(static_cast<std::size_t>(row - rows.begin()))};
}

}  // namespace

Exchange seal(ServerId server, Query query, const Credential& credential) {
  auto frame = make_frame(encode_query(query, credential));
  return {server, std::make_shared<const Query>(std::move(query)), std::move(frame), {}};
}

Exchange seal(const Scheme& scheme, ServerId server, const Wallet& wallet, Policy claimed,
              Rows rows) {
  const auto& shape = scheme.shape();
  Query query{{wallet.holder, wallet.last_used}, shape.value(claimed, server), std::move(rows)};
  auto credential = wallet.credential_for(server, query.value);
  for (const auto attribute : members(scheme.known_to({}) - only(server))) {
    query.shown.push_back(shape.value(claimed, attribute));
    credential = both(credential, wallet.credential_for(attribute, query.shown.back()));
  }
  return seal(server, std::move(query), credential);
}

std::vector<Exchange> seal_all(const Scheme& scheme, Wallet& wallet, RowsByServer queries) {
  wallet.next_retrieval();
  return transformed(members(scheme.asked()), [&](ServerId server) {
    return seal(scheme, server, wallet, wallet.policy, std::move(queries[raw(server)]));
  });
}

Bytes decode_message(const Scheme& scheme, Policy wanted, std::span<const Exchange> exchanges,
                     std::size_t threads) {
  // A group's answers for the wanted type XOR to one share: its pads and other messages cancel.
  std::vector<boost::container::small_vector<ByteView, 4>> answers_by_share(scheme.groups().size());
  const auto chunk_bytes =
      exchange_with(exchanges, scheme.groups()[0].servers[0]).answer()->row(0).size();
  for (const auto& group : scheme.groups()) {
    const auto type = scheme.type_of(group, wanted);
    for (const auto server : group.servers) {
      const auto [row, answer] = answered_row(exchange_with(exchanges, server), type, chunk_bytes);
      // Where users pick chunks, the row says which share this group delivered.
      answers_by_share.at(row.share(group, group.position_of(wanted))).push_back(answer);
    }
    if (!group.witness) continue;
    answers_by_share[group.number].push_back(
        answered_row(exchange_with(exchanges, *group.witness), {}, chunk_bytes).second);
  }
  const auto own_keys = [&](ServerId server, Value /*own*/) {
    return exchange_with(exchanges, server).answer()->key;
  };
  Bytes message(scheme.chunk_count() * chunk_bytes);
  XorSum sum;
  for (std::size_t chunk = 0; chunk < scheme.chunk_count(); ++chunk) {
    for (const auto share : scheme.decoder()[chunk]) {
      for (const auto answer : answers_by_share[share]) sum.add(answer);
      const auto& group = scheme.groups()[share];
      if (group.locked_by != ServerSet{}) {
        sum.add(lock_key(scheme.shape(), group, wanted, own_keys), 0);
      }
    }
    sum.write_to(ByteSpan(message).subspan(chunk * chunk_bytes, chunk_bytes), threads);
  }
  return message;
}

}  // namespace dapac
