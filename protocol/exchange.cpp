#include "protocol/exchange.hpp"

#include <algorithm>
#include <boost/container/small_vector.hpp>
#include <stdexcept>

#include "base/machine/cores.hpp"
#include "base/xor_fold.hpp"

namespace dapac {

Exchange seal(ServerId server, Query query, const Credential& credential) {
  auto frame = share(encode_query(query, credential));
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
  std::vector<Exchange> exchanges;
  exchanges.reserve(queries.size());
  for (const auto server : members(scheme.asked())) {
    exchanges.push_back(
        seal(scheme, server, wallet, wallet.policy, std::move(queries[raw(server)])));
  }
  return exchanges;
}

Bytes decode_message(const Scheme& scheme, Policy wanted, std::span<const Exchange> exchanges,
                     std::size_t threads) {
  // A group's answers for the wanted type XOR to one share: its pads and other messages cancel.
  using Parts = boost::container::small_vector<const std::uint8_t*, 4>;
  std::vector<Parts> parts_of_share(scheme.groups().size());
  const auto chunk_bytes = exchanges.front().answer()->row(0).size();
  for (const auto& group : scheme.groups()) {
    const auto type = scheme.type_of(group, wanted);
    for (const auto server : group.servers) {
      const auto& exchange = *std::ranges::find(exchanges, server, &Exchange::server);
      const auto& rows = exchange.query->rows;
      const auto& answer = *exchange.answer();
      const auto row = std::ranges::find(rows, type, &Row::type);
      if (row == rows.end() || answer.payload.size() != rows.size() * chunk_bytes) {
        throw std::runtime_error("an answer does not fit its query");
      }
      parts_of_share.at(row->share(group, group.position_of(wanted)))
          .push_back(answer.row(static_cast<std::size_t>(row - rows.begin())).data());
    }
  }

  Bytes message(scheme.chunk_count() * chunk_bytes);
  Parts parts;
  for (std::size_t chunk = 0; chunk < scheme.chunk_count(); ++chunk) {
    parts.clear();
    for (const auto share : scheme.decoder()[chunk]) {
      parts.insert(parts.end(), parts_of_share[share].begin(), parts_of_share[share].end());
    }
    share_bytes(chunk_bytes, threads, [&](std::size_t offset, std::size_t length) {
      xor_fold(ByteSpan(message).subspan(chunk * chunk_bytes + offset, length),
               {parts.data(), parts.size()}, offset);
    });
  }
  return message;
}

}  // namespace dapac
