#include "adversary/secrecy/measures/knowledge.hpp"

#include "base/xor_fold.hpp"

namespace dapac {
namespace {

template <class Terms>
void add_terms(Terms& sum, const Terms& other) {
  for (const auto& term : other) sum.push_back(term);
  cancel_pairs(sum);
}

}  // namespace

Knowledge::Knowledge(const Scheme& scheme, Entitlement granted)
    : scheme_(&scheme), granted_{std::move(granted.messages)} {
  for (const auto& chunks : granted.sums) {
    auto sum = symbols_of(chunks);
    drop_granted(sum);
    if (unpadded_.add(sum)) granted_.sums.push_back(chunks_of(sum));
  }
}

void Knowledge::learn(AnsweredQuery evidence) {
  if (evidence_.empty()) evidence_.reserve(scheme_->shape().attribute_count());
  const auto number = static_cast<std::uint32_t>(evidence_.size());
  const auto& kept = evidence_.emplace_back(std::move(evidence));
  for (std::uint32_t row = 0; row < kept.query->rows.size(); ++row) {
    eliminate_pads(
        {pads_in(*scheme_, kept.server, kept.pads, kept.query->rows[row]), {{number, row}}});
  }
  keys_.add(kept.masks, kept.server, kept.query->value,
            kept.answer ? kept.answer->key : ByteView());
  take_off_locks(kept.masks);
}

void Knowledge::take_off_locks(Series masks) {
  auto lock = shut_locks_.lower_bound({masks, 0});
  while (lock != shut_locks_.end() && lock->series == masks) {
    if (keys_.opens(*lock)) {
      add_unpadded({*lock}, keys_.stream_of(*lock, row_bytes_));
      lock = shut_locks_.erase(lock);
    } else {
      ++lock;
    }
  }
}

void Knowledge::eliminate_pads(Combination combination) {
  // A faulty server may give two of a row's pads one number.
  cancel_pairs(combination.pads);
  // This is Gaussian elimination on the pads alone, with the highest as the pivot. A combination is
  // kept if it leads with a new pad, and says something of chunks only if all its pads cancel.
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
  Bits aligned(first.coefficients.size());
  Sum sum;
  for (const auto ref : rows) {
    const auto& row = row_at(ref);
    const auto& [server, query, pads, masks, answer] = evidence_[ref.evidence];
    append_fixed_terms(*scheme_, row, server, query->value, masks, sum);
    if (row.type == first.type && row.chunks == first.chunks && row.shift == first.shift &&
        masks == first_masks) {
      aligned ^= row.coefficients;
    } else {
      append_picked_terms(*scheme_, row, row.coefficients, masks, sum);
    }
  }
  append_picked_terms(*scheme_, first, aligned, first_masks, sum);
  drop_granted(sum);
  cancel_pairs(sum);

  Bytes value;
  for (const auto ref : rows) {
    const auto& answer = evidence_[ref.evidence].answer;
    if (!answer) continue;
    value.resize(answer->row(ref.row).size(), 0);
    xor_onto(value, answer->row(ref.row));
  }
  row_bytes_ = value.size();
  for (const auto term : sum) {
    // The lock's keys may come with this answer or a later one, so `learn` tries it each time.
    if (lock_of(term)) shut_locks_.insert(term);
  }
  add_unpadded(sum, std::move(value));
}

void Knowledge::add_unpadded(const Sum& sum, Bytes value) {
  const auto pivot = unpadded_.add(sum, std::move(value));
  // Randomness is eliminated first, so a pivot that is a chunk raises the rank of the equations and
  // not that of their pads and masks.
  if (pivot && pivot->series == Series::none) ++learned_chunks_;
}

void Knowledge::drop_granted(Sum& sum) const {
  std::erase_if(sum, [&](Symbol symbol) {
    return symbol.series == Series::none &&
           index_of(granted_.messages, chunk_of(*scheme_, symbol).message).has_value();
  });
}

bool Knowledge::is_granted(const ChunkSum& chunks) const {
  auto sum = symbols_of(chunks);
  drop_granted(sum);
  return unpadded_.remainder(sum).empty();
}

Entitlement Knowledge::granted_with(const Knowledge& other) const {
  auto granted = granted_;
  std::ranges::copy(other.granted_.messages, std::back_inserter(granted.messages));
  std::ranges::copy(other.granted_.sums, std::back_inserter(granted.sums));
  return granted;
}

Knowledge Knowledge::joined(const Knowledge& other) const {
  auto both = granting(granted_with(other));
  for (const auto& evidence : other.evidence_) both.learn(evidence);
  return both;
}

bool Knowledge::mentions(Policy message) const {
  return unpadded_.mentions(
      transformed(each<ChunkIndex>(scheme_->chunk_count()), [&](ChunkIndex index) {
        return symbol_of(*scheme_, ChunkId{message, index});
      }));
}

std::size_t Knowledge::absorb(Knowledge other) {
  // The order of learning decides which XORs are shown as a leak, so only a real saving changes it.
  constexpr std::size_t least_saving = 256;
  const bool other_is_larger = other.evidence_.size() > evidence_.size() + least_saving;
  const auto& larger = other_is_larger ? other : *this;
  const auto& smaller = other_is_larger ? *this : other;
  const auto needs_solving_anew = [&](Policy message) {
    return !index_of(larger.granted_.messages, message) && larger.mentions(message);
  };
  // Evidence with answers is granted nothing, and its leak is not asked for.
  const bool adds_a_leak = smaller.row_bytes_ == 0 && !smaller.unpadded_.chunk_pivots().empty();
  if (adds_a_leak || std::ranges::any_of(smaller.granted_.messages, needs_solving_anew)) {
    auto both = joined(other);
    const auto known = both.known_before(*this, other);
    *this = std::move(both);
    return known;
  }
  auto granted = granted_with(other);
  if (other_is_larger) std::swap(*this, other);
  const auto known = learned_chunks_;
  granted_ = std::move(granted);
  for (auto& evidence : other.evidence_) learn(std::move(evidence));
  return known;
}

Knowledge Knowledge::granting(Entitlement granted) const {
  Knowledge other(*scheme_, std::move(granted));
  for (const auto& evidence : evidence_) other.learn(evidence);
  return other;
}

std::vector<ChunkSum> Knowledge::sums_within(std::span<const Policy> messages) const {
  // A sum is known if its chunks' remainders cancel. Those get a series, and so go first.
  Eliminator relations;
  for (const auto message : messages) {
    for (const auto index : each<ChunkIndex>(scheme_->chunk_count())) {
      auto terms = symbols_of({{message, index}});
      for (const auto rest : unpadded_.remainder(terms)) terms.push_back({Series{1}, rest.number});
      relations.add(terms);
    }
  }
  return transformed(relations.chunk_pivots(),
                     [&](Symbol pivot) { return chunks_of(relations.sum_led_by(pivot)); });
}

const Knowledge& Knowledge::ungranted() {
  if (ungranted_.empty()) ungranted_.emplace_back(*scheme_, Entitlement{});
  auto& bare = ungranted_.front();
  while (bare.evidence_.size() < evidence_.size()) bare.learn(evidence_[bare.evidence_.size()]);
  return bare;
}

void Knowledge::change_right_to(std::vector<Policy> messages) {
  // Granted chunks are dropped from the equations, so what the answers say of them shows only when
  // nothing is granted. A message that they decide in full stays granted as a whole.
  const auto& bare = ungranted();
  for (const auto message : granted_.messages) {
    if (decided_.contains(message) ||
        bare.sums_within({&message, 1}).size() == scheme_->chunk_count()) {
      decided_.insert(message);
      messages.push_back(message);
    }
  }
  std::ranges::sort(messages);
  messages.erase(std::ranges::unique(messages).begin(), messages.end());
  auto before = granted_.messages;
  std::ranges::sort(before);
  std::vector<Policy> changed;
  std::ranges::set_symmetric_difference(before, messages, std::back_inserter(changed));
  if (std::ranges::none_of(changed, std::bind_front(&Knowledge::mentions, &bare))) {
    granted_.messages = std::move(messages);
    return;
  }
  auto sums = bare.sums_within(granted_.messages);
  sums.insert(sums.end(), granted_.sums.begin(), granted_.sums.end());
  auto anew = granting({std::move(messages), std::move(sums)});
  anew.ungranted_ = std::move(ungranted_);
  anew.decided_ = std::move(decided_);
  *this = std::move(anew);
}

std::size_t Knowledge::known_before(const Knowledge& one, const Knowledge& other) const {
  Eliminator either;
  for (const auto* apart : {&one.unpadded_, &other.unpadded_}) {
    for (const auto pivot : apart->chunk_pivots()) {
      auto sum = apart->sum_led_by(pivot);
      drop_granted(sum);
      either.add(sum);
    }
  }
  // The granted sums are among those equations, but nobody learned them.
  return either.chunk_pivots().size() - granted_.sums.size();
}

Sum Knowledge::symbols_of(const ChunkSum& chunks) const {
  return transformed(chunks, [&](ChunkId chunk) { return symbol_of(*scheme_, chunk); });
}

ChunkSum Knowledge::chunks_of(const Sum& symbols) const {
  return transformed(symbols, [&](Symbol symbol) { return chunk_of(*scheme_, symbol); });
}

void Knowledge::learn_message(Policy message, ByteView bytes) {
  const auto chunk_bytes = bytes.size() / scheme_->chunk_count();
  for (const auto index : each<ChunkIndex>(scheme_->chunk_count())) {
    const auto chunk = bytes.subspan(raw(index) * chunk_bytes, chunk_bytes);
    unpadded_.add(symbols_of({{message, index}}), {chunk.begin(), chunk.end()});
  }
}

std::optional<Bytes> Knowledge::solve(const ChunkSum& chunks) const {
  return unpadded_.solve(symbols_of(chunks));
}

bool Knowledge::knows(const ChunkSum& chunks, std::optional<Policy> given) const {
  const auto rest = unpadded_.remainder(symbols_of(chunks));
  if (rest.empty() || !given) return rest.empty();
  // Remainders are linear, so the message decides the sum exactly if its chunks' remainders span
  // the sum's.
  Eliminator from_given;
  for (const auto index : each<ChunkIndex>(scheme_->chunk_count())) {
    from_given.add(unpadded_.remainder(symbols_of({{*given, index}})));
  }
  return from_given.remainder(rest).empty();
}

ChunkSum Knowledge::sum_led_by(ChunkId candidate) const {
  auto sum = chunks_of(unpadded_.remainder(symbols_of({candidate})));
  sum.insert(std::ranges::upper_bound(sum, candidate), candidate);
  return sum;
}

}  // namespace dapac
