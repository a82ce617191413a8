#include "protocol/server.hpp"

#include "protocol/locks.hpp"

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

void Server::add_stamp_and_gate(const Row& row, Value verified, const Key& masks) {
  const auto gated = scheme_.witnessed()->gated;
  // A picked message carries a gate for each gated attribute. This one cancels that gate only for a
  // message with the value that the server verified.
  if (contains(gated, id_)) sum_.add(masks, gate_stream(id_, verified));
  if (row.stamp) return sum_.add(masks, stamp_stream(*row.stamp));
  add_masks(masks, [&](PickedMessage pick) {
    return stamp_stream(stamp_at(pick.position, row.shift.value()));
  });
  for (const auto attribute : members(gated)) {
    add_masks(masks, [&](PickedMessage pick) {
      return gate_stream(attribute, scheme_.shape().value(pick.message, attribute));
    });
  }
}

/// Algorithm 3: the XOR of what the group serves for each picked message, and the type's pad.
std::size_t Server::add_row(const Row& row, Value verified, Keys& keys) {
  const auto& group = scheme_.group_of(row.type);
  const auto& share = group.serve;
  // A row may name its type by any member. Pads and positions need the one standard spelling.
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
  if (group.witness.has_value()) add_stamp_and_gate(row, verified, keys.masks.value());
  if (group.locked_by != ServerSet{}) {
    const ValueKeys value_keys = [&](ServerId attribute, Value value) {
      return key_for_value(keys, attribute, value);
    };
    for (const auto pick : picked_) {
      sum_.add(lock_key(scheme_.shape(), group, pick.message, value_keys), 0);
    }
  }
  if (keys.pads) {
    for (const auto pad : pad_streams(group, type, row.shift, id_)) sum_.add(*keys.pads, pad);
  }
  return share.chunks.size() * picked_.size();
}

Server::Keys Server::keys_for(RetrievalId retrieval) const {
  const auto key = [&](std::optional<RetrievalId> name) -> std::optional<Key> {
    if (!name) return std::nullopt;
    return retrieval_key(common_key_, *name);
  };
  const auto pads = safeguards_.name_pads(retrieval);
  const auto masks = safeguards_.name_masks(retrieval);
  Keys keys{key(pads), std::nullopt, masks.value()};
  // Pads and masks can share a key, because their stream numbers never overlap.
  if (scheme_.has_masks()) keys.masks = masks == pads ? keys.pads : key(masks);
  return keys;
}

ByteView Server::key_for_value(Keys& keys, ServerId attribute, Value value) const {
  const auto [known, is_new] = keys.by_value.try_emplace({attribute, value});
  if (is_new) known->second = value_key(common_key_, keys.mask_name, attribute, value);
  return known->second.bytes;
}

ServedQuery Server::serve(ByteView frame) {
  ServedQuery served;
  served.server = id_;
  auto request = decode_query(frame);
  served.refusal = request ? checks_.admit(*request) : Refusal::malformed;
  if (request) served.query = std::make_shared<const Query>(std::move(request->query));
  if (served.refusal) {
    served.reply = make_frame(encode_refusal(ticket_of(frame), *served.refusal));
    return served;
  }

  const auto& rows = served.query->rows;
  const auto verified = served.query->value;
  auto keys = keys_for(served.query->retrieval);
  const auto chunk_bytes = database_.chunk_bytes();
  auto reply = start_answer(
      ticket_of(frame), rows.size(), chunk_bytes,
      contains(scheme_.lockers(), id_) ? key_for_value(keys, id_, verified) : ByteView());
  auto unwritten = ByteSpan(reply).last(rows.size() * chunk_bytes);
  for (const auto& row : rows) {
    if (row.stamp) {
      add_stamp_and_gate(row, verified, keys.masks.value());
    } else {
      served.read_chunks += add_row(row, verified, keys);
    }
    served.terms += sum_.term_count();
    sum_.write_to(unwritten.first(chunk_bytes), threads_);
    unwritten = unwritten.subspan(chunk_bytes);
  }
  served.reply = make_frame(std::move(reply));
  if (keys.pads) served.pads = series_of(*keys.pads);
  if (keys.masks) served.masks = series_of(*keys.masks);
  return served;
}

}  // namespace dapac
