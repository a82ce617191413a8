#include "protocol/exchange.hpp"

#include <algorithm>
#include <stdexcept>

#include "base/machine/xor_sum.hpp"
#include "protocol/locks.hpp"

namespace dapac {
namespace {

const Exchange& exchange_with(std::span<const Exchange> exchanges, ServerId server) {
  return *std::ranges::find(exchanges, server, &Exchange::server);
}

/// A stamp's row has the empty type.
std::pair<const Row&, ByteView> answered_row(const Exchange& exchange, std::pair<Type, Part> wanted,
                                             std::size_t chunk_bytes) {
  const auto& rows = exchange.query->rows;
  const auto row =
      std::ranges::find(rows, wanted, [](const Row& one) { return std::pair(one.type, one.part); });
  if (row == rows.end() || exchange.answer()->payload.size() != rows.size() * chunk_bytes) {
    throw std::runtime_error("an answer does not fit its query");
  }
  return {*row, exchange.answer()->row(static_cast<std::size_t>(row - rows.begin()))};
}

}  // namespace

Exchange exchange_of_frame(ServerId server, Bytes frame, RetrievalId retrieval) {
  auto decoded = decode_query(frame);
  auto meant = decoded ? std::move(decoded->query) : Query{retrieval, {}, {}};
  return {
      server, std::make_shared<const Query>(std::move(meant)), make_frame(std::move(frame)), {}};
}

Exchange seal(ServerId server, Query query, const Credential& credential) {
  auto frame = make_frame(encode_query(query, credential));
  return {server, std::make_shared<const Query>(std::move(query)), std::move(frame), {}};
}

Exchange seal(const Scheme& scheme, ServerId server, const Wallet& wallet, Policy claimed,
              Rows rows) {
  const auto& shape = scheme.shape();
  Query query{wallet.latest_retrieval(), shape.value(claimed, server), std::move(rows)};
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

std::optional<Bytes> decode_message(const Scheme& scheme, Policy wanted,
                                    std::span<const Exchange> exchanges, std::size_t threads) {
  auto silent = scheme.asked();
  std::size_t chunk_bytes = 0;
  for (const auto& exchange : exchanges) {
    if (exchange.answer() == nullptr) continue;
    silent = silent - only(exchange.server);
    if (exchange.answer()->row_count > 0) chunk_bytes = exchange.answer()->row(0).size();
  }
  const auto partial =
      silent == ServerSet{} ? std::nullopt : decoder_without(scheme.description(), silent);
  if (silent != ServerSet{} && !partial) return std::nullopt;
  const auto& decoder = partial ? *partial : scheme.decoder();

  const auto own_keys = [&](ServerId server, Value /*own*/) {
    return exchange_with(exchanges, server).answer()->key;
  };
  Bytes message(scheme.chunk_count() * chunk_bytes);
  XorSum sum;
  for (std::size_t chunk = 0; chunk < scheme.chunk_count(); ++chunk) {
    auto place = chunk;
    for (const auto number : decoder.chunks[chunk]) {
      // In the XOR of these answers, the pads and all other messages cancel.
      const auto& yield = decoder.yields[number];
      const auto& group = scheme.groups()[yield.group];
      for (const auto at : yield.asks) {
        const auto& ask = group.asks[at];
        const auto [row, answer] =
            answered_row(exchange_with(exchanges, ask.server),
                         {scheme.type_of(group, wanted), ask.part}, chunk_bytes);
        sum.add(answer);
        if (!row.chunks.empty()) place = raw(row.chunks[group.position_of(wanted)]);
      }
      visit_cases(
          group.guard, [](Unguarded) {},
          [&](Witness witness) {
            sum.add(answered_row(exchange_with(exchanges, witness.server), {}, chunk_bytes).second);
          },
          [&](Lock) { remove_locks(sum, scheme.shape(), group, wanted, yield.shares, own_keys); });
    }
    sum.write_to(ByteSpan(message).subspan(place * chunk_bytes, chunk_bytes), threads);
  }
  return message;
}

}  // namespace dapac
