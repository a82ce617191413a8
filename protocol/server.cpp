#include "protocol/server.hpp"

namespace dapac {

Server::Server(const Deployment& deployment, ServerId id, ServerLog& log)
    : scheme_(deployment.scheme),
      database_(deployment.database),
      safeguards_(deployment.safeguards),
      common_key_(deployment.common_key),
      id_(id),
      checks_(deployment, id, log),
      threads_(deployment.threads) {}

void Server::add_masks(const Key& key, const auto& stream_of) {
  std::vector<std::uint64_t> streams(picked_.size());
  std::ranges::transform(picked_, streams.begin(), stream_of);
  // A mask that many picked messages share is added once, or not at all.
  cancel_pairs(streams);
  for (const auto stream : streams) sum_.add(key, stream);
}

/// Algorithm 3: the XOR of what the group serves for each picked message, and the type's pad.
std::size_t Server::answer_row(const Row& row, const Keys& keys, ByteSpan out) {
  const auto& group = scheme_.group_of(row.type);
  const auto& share = scheme_.share(group.number);
  const auto type = scheme_.type_of(group, row.type.member);
  group.list_picked(type, row.coefficients, picked_);

  for (const auto chunk : share.chunks) {
    for (const auto [position, message] : picked_) {
      sum_.add(database_.chunk(message, row.chunks.empty() ? chunk : row.chunks[position]));
    }
  }
  for (const auto mask : share.masks) {
    add_masks(keys.masks.value(),
              [&](PickedMessage pick) { return mask_stream(scheme_, pick.message, mask); });
  }
  if (keys.pads) {
    for (const auto pad : pad_streams(group, type, id_)) sum_.add(*keys.pads, pad);
  }
  sum_.write_to(out, threads_);
  return share.chunks.size() * picked_.size();
}

Server::Keys Server::keys_for(RetrievalId retrieval) const {
  const auto key = [&](std::optional<RetrievalId> name) -> std::optional<Key> {
    if (!name) return std::nullopt;
    return derive(common_key_, "pads", {raw(name->holder), raw(name->sequence)});
  };
  const auto pads = safeguards_.name_pads(retrieval);
  const auto masks = safeguards_.name_masks(retrieval);
  Keys keys{key(pads), std::nullopt};
  if (scheme_.has_masks()) keys.masks = masks == pads ? keys.pads : key(masks);
  return keys;
}

ServedQuery Server::serve(ByteView frame) {
  ServedQuery served;
  served.server = id_;
  auto request = decode_query(frame);
  served.refusal = request ? checks_.admit(*request) : Refusal::malformed;
  if (request) served.query = std::make_shared<const Query>(std::move(request->query));
  if (served.refusal) {
    served.reply = share(encode_refusal(ticket_of(frame), *served.refusal));
    return served;
  }

  const auto& rows = served.query->rows;
  const auto keys = keys_for(served.query->retrieval);
  const auto chunk_bytes = database_.chunk_bytes();
  auto reply = start_answer(ticket_of(frame), rows.size(), chunk_bytes);
  auto unwritten = ByteSpan(reply).last(rows.size() * chunk_bytes);
  for (const auto& row : rows) {
    served.read_bytes += answer_row(row, keys, unwritten.first(chunk_bytes)) * chunk_bytes;
    unwritten = unwritten.subspan(chunk_bytes);
  }
  served.reply = share(std::move(reply));
  if (keys.pads) served.pads = series_of(*keys.pads);
  if (keys.masks) served.masks = series_of(*keys.masks);
  return served;
}

}  // namespace dapac
