#include "protocol/exchange.hpp"

#include <algorithm>
#include <stdexcept>

#include "base/xor_fold.hpp"

namespace dapac {

Exchange seal(ServerId server, Query query, const Credential& credential) {
  auto frame = share(encode_query(query, credential));
  return {server, std::make_shared<const Query>(std::move(query)), std::move(frame), {}};
}

std::vector<Exchange> seal_all(const Shape& shape, Wallet& wallet, RowsByServer queries) {
  const auto retrieval = wallet.next_retrieval();
  std::vector<Exchange> exchanges;
  exchanges.reserve(queries.size());
  for (const auto server : shape.servers()) {
    Query query{retrieval, shape.value(wallet.policy, server), std::move(queries[raw(server)])};
    exchanges.push_back(seal(server, std::move(query), wallet.credentials[raw(server)]));
  }
  return exchanges;
}

Bytes decode_message(const Scheme& scheme, Policy wanted, std::span<const Exchange> exchanges) {
  // A group's answers for the wanted type XOR to one share: its pads and other messages cancel.
  std::vector<std::vector<const std::uint8_t*>> parts_of_share(scheme.code().shares.size());
  const auto chunk_bytes = exchanges.front().answer()->row(0).size();
  for (const auto& group : scheme.groups()) {
    const auto type = scheme.type_of(group, wanted);
    for (const auto server : group.servers) {
      const auto& rows = exchanges[raw(server)].query->rows;
      const auto& answer = *exchanges[raw(server)].answer();
      const auto row = std::ranges::find(rows, type, &Row::type);
      if (row == rows.end() || answer.payload.size() != rows.size() * chunk_bytes) {
        throw std::runtime_error("an answer does not fit its query");
      }
      parts_of_share.at(row->share(group, group.position_of(wanted)))
          .push_back(answer.row(static_cast<std::size_t>(row - rows.begin())).data());
    }
  }

  Bytes message(scheme.chunk_count() * chunk_bytes);
  std::vector<const std::uint8_t*> parts;
  for (std::size_t chunk = 0; chunk < scheme.chunk_count(); ++chunk) {
    parts.clear();
    for (const auto share : scheme.code().parity[chunk]) {
      parts.insert(parts.end(), parts_of_share[share].begin(), parts_of_share[share].end());
    }
    xor_fold(ByteSpan(message).subspan(chunk * chunk_bytes, chunk_bytes), parts);
  }
  return message;
}

}  // namespace dapac
