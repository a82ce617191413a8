#include "protocol/server.hpp"

#include "protocol/witness.hpp"

namespace dapac {

Server::Server(const Deployment& deployment, ServerId id, ServerLog& log, Replica replica)
    : scheme_(deployment.scheme),
      database_(deployment.database),
      safeguards_(deployment.safeguards),
      common_key_(deployment.common_key),
      id_(id),
      replica_(replica),
      takes_routes_(deployment.replicas.need_routes()),
      checks_(deployment, id, replica, log),
      threads_(deployment.threads) {}

/// Algorithm 3: the XOR of each picked share, and of the type's pads.
std::size_t Server::add_row(const Row& row, Value verified, Keys& keys) {
  const auto& group = scheme_.group_of(row.type);
  const auto type = scheme_.type_of(group, row.type.member);
  group.list_picked(type, row.part, row.coefficients, picked_);
  const RowSum sum{scheme_, id_, verified, picked_, sum_};

  std::vector<std::uint64_t> masks;
  for (const auto [position, message, share] : picked_) {
    for (const auto chunk : group.shares[share].chunks) {
      sum_.add(database_.chunk(message, row.chunks.empty() ? chunk : row.chunks[position]));
    }
    for (const auto mask : group.shares[share].masks) {
      masks.push_back(mask_stream(scheme_, message, mask));
    }
  }
  const auto read_chunks = sum_.term_count();
  if (!masks.empty()) sum.add_masks(keys.masks.value(), std::move(masks));
  visit_cases(
      group.guard, [](Unguarded) {},
      [&](Witness) { add_stamps_and_gates(sum, row, keys.masks.value()); },
      [&](Lock) { add_locks(sum, group, keys.locks); });
  if (keys.pads) {
    // The pads combine as the row's r do, so they cancel just where the coefficients do.
    const auto& randoms = group.asks[group.ask_of(id_, row.part)].randoms;
    for_each_one(randoms, [&](std::size_t random) {
      sum_.add(*keys.pads, pad_stream(group, type, row.shift, random));
    });
  }
  return read_chunks;
}

Server::Keys Server::keys_for(RetrievalId retrieval) const {
  const auto key = [&](std::optional<RetrievalId> name) -> std::optional<Key> {
    if (!name) return std::nullopt;
    return retrieval_key(common_key_, *name);
  };
  const auto pads = safeguards_.name_pads(retrieval);
  const auto masks = safeguards_.name_masks(retrieval);
  Keys keys{key(pads), std::nullopt, {common_key_, masks.value()}};
  // Pads and masks can share a key, because their stream numbers never overlap.
  if (scheme_.has_masks()) keys.masks = masks == pads ? keys.pads : key(masks);
  return keys;
}

ServedQuery Server::serve(ByteView frame) {
  ServedQuery served;
  served.server = id_;
  served.replica = replica_;
  auto request = decode_query(frame);
  // Without replicas, that kind of frame is unknown.
  if (request && !takes_routes_ && !request->query.retrieval.route.empty()) request.reset();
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
      contains(scheme_.lockers(), id_) ? keys.locks.key_for(id_, verified) : ByteView());
  auto unwritten = ByteSpan(reply).last(rows.size() * chunk_bytes);
  std::size_t longest_row = 0;
  for (const auto& row : rows) {
    if (row.stamp) {
      add_stamps_and_gates({scheme_, id_, verified, {}, sum_}, row, keys.masks.value());
    } else {
      served.read_chunks += add_row(row, verified, keys);
    }
    served.terms += sum_.term_count();
    longest_row = std::max(longest_row, sum_.term_count());
    sum_.write_to(unwritten.first(chunk_bytes), threads_);
    unwritten = unwritten.subspan(chunk_bytes);
  }
  // Lists are kept for the next query, unless they would weigh on memory once for every server.
  if (constexpr std::size_t most_kept_terms = std::size_t{1} << 21;
      longest_row * scheme_.shape().attribute_count() > most_kept_terms) {
    sum_ = XorSum();
    picked_ = std::vector<Pick>();
  }
  served.reply = make_frame(std::move(reply));
  if (keys.pads) served.pads = series_of(*keys.pads);
  if (keys.masks) served.masks = series_of(*keys.masks);
  return served;
}

}  // namespace dapac
