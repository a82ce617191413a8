#include "protocol/server.hpp"

#include <utility>

#include "base/machine/cores.hpp"
#include "base/random.hpp"
#include "base/xor_fold.hpp"

namespace dapac {
namespace {

/// Appends `part_of(position, message)` for each message that the row picks.
template <class Part>
void append_chosen(const Group& group, Type type, const Row& row, std::vector<Part>& parts,
                   const auto& part_of) {
  if (group.is_lone()) return parts.push_back(part_of(0, type.member));
  auto kept = parts.size();
  parts.resize(kept + group.coefficient_count);
  // Every candidate is written and only the chosen are kept: a branch on a coin is slower.
  group.for_each_message(type, [&](std::size_t position, Policy message) {
    parts[kept] = part_of(position, message);
    kept += row.coefficients[position] ? 1U : 0U;
  });
  parts.resize(kept);
}

}  // namespace

ChangeNotice ChangeNotice::for_server(const Scheme& scheme, ServerId server) const {
  auto part = *this;
  std::erase_if(part.revoked, [&](const auto& entry) {
    return !contains(scheme.known_to(only(server)), entry.first.attribute);
  });
  return part;
}

void ServerLog::record(const ChangeNotice& notice) {
  for (const auto& [claim, is_revoked] : notice.revoked) {
    if (is_revoked) {
      revocations.insert(claim);
    } else {
      revocations.erase(claim);
    }
  }
  if (notice.highest_answered) closed[notice.holder] = *notice.highest_answered;
}

Deployment::Deployment(const Scheme& scheme_in_use, const Database& messages, Safeguards parts,
                       Seed seed)
    : scheme(scheme_in_use),
      database(messages),
      safeguards(parts),
      common_key(seeded_key(seed, "common randomness")) {
  for (const auto server : scheme.shape().servers()) {
    issuers.push_back({server, seeded_key(seed, "issuer", raw(server))});
  }
}

Server::Server(const Deployment& deployment, ServerId id, ServerLog& log)
    : scheme_(deployment.scheme),
      database_(deployment.database),
      safeguards_(deployment.safeguards),
      common_key_(deployment.common_key),
      issuer_(deployment.issuers.at(raw(id))),
      log_(log),
      threads_(deployment.threads) {
  for (const auto attribute : members(scheme_.known_to({}) - only(id))) {
    public_issuers_.push_back(deployment.issuers[raw(attribute)]);
  }
}

ServedQuery Server::serve(ByteView frame) {
  ServedQuery served;
  served.server = issuer_.attribute;
  auto request = decode_query(frame);
  served.refusal = request ? admit(*request) : Refusal::malformed;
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

std::optional<Policy> Server::verify_claims(const SignedQuery& request) const {
  const auto& query = request.query;
  if (query.shown.size() != public_issuers_.size()) return std::nullopt;
  auto credential = issuer_.issue(query.retrieval.holder, query.value);
  auto claimed = scheme_.shape().with({}, issuer_.attribute, query.value);
  for (std::size_t at = 0; at < query.shown.size(); ++at) {
    credential =
        both(credential, public_issuers_[at].issue(query.retrieval.holder, query.shown[at]));
    claimed = scheme_.shape().with(claimed, public_issuers_[at].attribute, query.shown[at]);
  }
  return verify(credential.key, request.signed_bytes, request.tag) ? std::optional(claimed)
                                                                   : std::nullopt;
}

std::optional<Refusal> Server::admit(const SignedQuery& request) {
  const auto& query = request.query;
  const auto verified = verify_claims(request);
  if (!verified) return Refusal::bad_credential;
  for (const auto attribute : members(scheme_.known_to(only(issuer_.attribute)))) {
    const Claim claim{query.retrieval.holder, attribute,
                      scheme_.shape().value(*verified, attribute)};
    if (safeguards_.is_revoked(log_.revocations, claim)) return Refusal::revoked;
  }

  types_.clear();
  for (const auto& row : query.rows) {
    if (const auto refusal = check_row(row, *verified)) return refusal;
    types_.push_back(scheme_.type_of(scheme_.group_of(row.type), row.type.member));
  }
  if (!safeguards_.types_allowed(types_)) return Refusal::duplicate_type;

  if (safeguards_.is_closed(log_.closed, query.retrieval)) return Refusal::retrieval_reused;
  const Answered next{query.retrieval.sequence, request.tag};
  auto [last, is_first] = log_.answered.try_emplace(query.retrieval.holder, next);
  if (!is_first && !safeguards_.may_follow(last->second, next)) return Refusal::retrieval_reused;
  last.value() = next;
  return std::nullopt;
}

std::optional<Refusal> Server::check_row(const Row& row, Policy verified) const {
  const auto& shape = scheme_.shape();
  if (raw(row.type.member) >= shape.policy_count()) return Refusal::malformed;
  const auto known = scheme_.known_to(only(issuer_.attribute));
  if (!contains(row.type.fixed, known) || shape.first_like(row.type.member, known) != verified) {
    return Refusal::foreign_policy;
  }
  const auto* group = scheme_.find_group(row.type);
  if (group == nullptr || !contains(group->server_set, issuer_.attribute)) {
    return Refusal::unknown_type;
  }
  ChunkIndex highest{};
  for (const auto chunk : row.chunks) highest = std::max(highest, chunk);
  if (row.coefficients.size() != group->coefficient_count ||
      row.chunks.size() != (scheme_.users_pick_chunks() ? group->coefficient_count : 0) ||
      raw(highest) >= scheme_.chunk_count()) {
    return Refusal::malformed;
  }
  return std::nullopt;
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

void Server::select_chunks(const Group& group, Type type, const Row& row) {
  selected_.clear();
  for (const auto index : scheme_.share(group.number).chunks) {
    append_chosen(group, type, row, selected_, [&](std::size_t position, Policy message) {
      return database_.chunk(message, row.chunks.empty() ? index : row.chunks[position]).data();
    });
  }
}

void Server::select_masks(const Group& group, Type type, const Row& row) {
  for (const auto mask : scheme_.share(group.number).masks) {
    std::vector<std::uint64_t> streams;
    append_chosen(group, type, row, streams, [&](std::size_t /*position*/, Policy message) {
      return mask_stream(scheme_, message, mask);
    });
    // A mask that many chosen messages share is added once, or not at all.
    cancel_pairs(streams);
    mask_streams_.insert(mask_streams_.end(), streams.begin(), streams.end());
  }
}

void Server::answer_block(const Keys& keys, Streams pads, std::size_t offset,
                          ByteSpan block) const {
  // A single chunk goes straight through the cipher, which hides the wait for memory.
  ByteView sum = block;
  if (selected_.size() == 1 && !pads.empty()) {
    sum = {selected_[0] + offset, block.size()};
  } else {
    xor_fold(block, selected_, offset);
  }
  for (const auto stream : pads) {
    encrypt(*keys.pads, {stream, offset}, std::exchange(sum, block), block);
  }
  for (const auto stream : mask_streams_) encrypt(*keys.masks, {stream, offset}, block, block);
}

std::size_t Server::answer_row(const Row& row, const Keys& keys, ByteSpan out) {
  const auto& group = scheme_.group_of(row.type);
  const auto type = scheme_.type_of(group, row.type.member);
  select_chunks(group, type, row);
  mask_streams_.clear();
  if (keys.masks) select_masks(group, type, row);
  const auto pads = keys.pads ? pad_streams(group, type, issuer_.attribute) : Streams{};
  share_bytes(out.size(), threads_, [&](std::size_t start, std::size_t length) {
    for (auto offset = start; offset < start + length; offset += block_bytes) {
      answer_block(keys, pads, offset,
                   out.subspan(offset, std::min(block_bytes, out.size() - offset)));
    }
  });
  return selected_.size();
}

}  // namespace dapac
