#include "audit/knowledge.hpp"

#include "base/xor_fold.hpp"

namespace dapac {
namespace {

Symbol symbol_of(const Scheme& scheme, ChunkId chunk) {
  return {Series::none, raw(chunk.message) * scheme.chunk_count() + raw(chunk.index)};
}

template <class Terms>
void add_terms(Terms& sum, const Terms& other) {
  for (const auto& term : other) sum.push_back(term);
  cancel_pairs(sum);
}

}  // namespace

Pads pads_in(const Scheme& scheme, ServerId server, Series series, Type type) {
  Pads pads;
  if (series == Series::none) return pads;
  const auto& group = scheme.group_of(type);
  for (const auto stream : pad_streams(group, scheme.type_of(group, type.member), server)) {
    pads.push_back({series, stream});
  }
  return pads;
}

void Knowledge::learn(Evidence evidence) {
  const auto number = static_cast<std::uint32_t>(evidence_.size());
  const auto& kept = evidence_.emplace_back(std::move(evidence));
  for (std::uint32_t row = 0; row < kept.query->rows.size(); ++row) {
    eliminate_pads(
        {pads_in(*scheme_, kept.server, kept.pads, kept.query->rows[row].type), {{number, row}}});
  }
}

void Knowledge::eliminate_pads(Combination combination) {
  while (!combination.pads.empty()) {
    const auto [known, is_new] = padded_.try_emplace(combination.pads.back(), combination);
    if (is_new) return;
    add_terms(combination.pads, known->second.pads);
    add_terms(combination.rows, known->second.rows);
  }
  learn_unpadded(combination.rows);
}

void Knowledge::learn_unpadded(const RowRefs& rows) {
  const auto row_at = [&](RowRef ref) -> const Row& {
    return evidence_[ref.evidence].query->rows[ref.row];
  };
  const auto& first = row_at(rows.front());
  const auto first_masks = evidence_[rows.front().evidence].masks;
  // Rows about the same shares are added as bits, which cancels nearly all of an honest user's.
  auto aligned = first.coefficients;
  Sum sum;
  for (const auto ref : rows | std::views::drop(1)) {
    const auto& row = row_at(ref);
    const auto masks = evidence_[ref.evidence].masks;
    if (row.type == first.type && row.chunks == first.chunks && masks == first_masks) {
      aligned ^= row.coefficients;
    } else {
      append_terms(row, row.coefficients, masks, sum);
    }
  }
  append_terms(first, aligned, first_masks, sum);
  cancel_pairs(sum);

  Bytes value;
  for (const auto ref : rows) {
    const auto& answer = evidence_[ref.evidence].answer;
    if (!answer) continue;
    value.resize(answer->row(ref.row).size(), 0);
    xor_onto(value, answer->row(ref.row));
  }
  const auto pivot = unpadded_.add(sum, std::move(value));
  if (pivot && pivot->series == Series::none) ++learned_chunks_;
}

void Knowledge::append_terms(const Row& row, const Bits& coefficients, Series masks,
                             Sum& sum) const {
  const auto& group = scheme_->group_of(row.type);
  const auto type = scheme_->type_of(group, row.type.member);
  for_each_one(coefficients, [&](std::size_t position) {
    const auto message = group.message_at(type, position);
    const auto& share = scheme_->code().shares[row.share(group, position)];
    if (masks != Series::none) {
      for (const auto mask : share.masks) sum.push_back({masks, mask_stream(message, mask)});
    }
    if (std::ranges::find(granted_, message) != granted_.end()) return;
    for (const auto index : share.chunks) sum.push_back(symbol_of(*scheme_, {message, index}));
  });
}

Knowledge Knowledge::joined(const Knowledge& other) const {
  Knowledge both(*scheme_, granted_);
  both.granted_.insert(both.granted_.end(), other.granted_.begin(), other.granted_.end());
  for (const auto& evidence : evidence_) both.learn(evidence);
  for (const auto& evidence : other.evidence_) both.learn(evidence);
  return both;
}

std::optional<Bytes> Knowledge::solve(ChunkId chunk) const {
  return unpadded_.solve(symbol_of(*scheme_, chunk));
}

std::vector<ChunkId> Knowledge::candidates() const {
  std::vector<ChunkId> chunks;
  for (const auto pivot : unpadded_.chunk_pivots()) {
    chunks.push_back({as<Policy>(pivot.number / scheme_->chunk_count()),
                      as<ChunkIndex>(pivot.number % scheme_->chunk_count())});
  }
  return chunks;
}

}  // namespace dapac
