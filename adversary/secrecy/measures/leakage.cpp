#include "adversary/secrecy/measures/leakage.hpp"

#include <algorithm>
#include <functional>

namespace dapac {
namespace {

Sum without_chunks_of(std::span<const Policy> messages, const Scheme& scheme, Sum sum) {
  std::erase_if(sum, [&](Symbol symbol) {
    return symbol.series == Series::none &&
           index_of(messages, chunk_of(scheme, symbol).message).has_value();
  });
  return sum;
}

}  // namespace

void Leakage::Span::learn(AnsweredQuery answered, std::span<const Policy> left_out) {
  const auto add = [&](Sum terms, const RowRefs& /*rows*/) {
    const auto pivot = equations.add(without_chunks_of(left_out, *scheme, std::move(terms)));
    // Randomness is eliminated first, so a pivot that is a chunk raises the rank of the equations
    // and not that of their pads and masks.
    if (pivot && pivot->series == Series::none) ++learned_chunks;
  };
  const auto masks = answered.masks;
  keys.add(masks, answered.server, answered.query->value, {});
  pads.add(std::move(answered), add);
  for (const auto lock : pads.take_opened_locks(masks, keys)) add({lock}, {});
}

std::vector<ChunkSum> Leakage::Span::sums_within(std::span<const Policy> messages) const {
  // A sum of chunks is known if their remainders cancel. The remainders' terms get a series, so
  // they are eliminated first, and the equations that a chunk leads are just such sums.
  Eliminator relations;
  for (const auto message : messages) {
    for (const auto chunk : chunk_symbols(*scheme, message)) {
      Sum terms{chunk};
      for (const auto rest : equations.remainder({chunk})) {
        terms.push_back({Series{1}, rest.number});
      }
      relations.add(terms);
    }
  }
  return transformed(relations.chunk_pivots(),
                     [&](Symbol pivot) { return chunks_of(*scheme, relations.sum_led_by(pivot)); });
}

Leakage::Leakage(const Scheme& scheme, Entitlement granted)
    : granted_{std::move(granted.messages)}, known_(scheme) {
  for (const auto& chunks : granted.sums) {
    const auto sum = without_chunks_of(granted_.messages, scheme, symbols_of(scheme, chunks));
    if (known_.equations.add(sum)) granted_.sums.push_back(chunks_of(scheme, sum));
  }
}

bool Leakage::knows(const ChunkSum& chunks) const {
  const auto sum = without_chunks_of(granted_.messages, scheme(), symbols_of(scheme(), chunks));
  return known_.equations.remainder(sum).empty();
}

Entitlement Leakage::granted_with(const Leakage& other) const {
  auto granted = granted_;
  std::ranges::copy(other.granted_.messages, std::back_inserter(granted.messages));
  std::ranges::copy(other.granted_.sums, std::back_inserter(granted.sums));
  return granted;
}

Leakage Leakage::granting(Entitlement granted) const {
  Leakage anew(scheme(), std::move(granted));
  for (const auto& answered : known_.pads.queries()) anew.learn(answered);
  return anew;
}

Leakage Leakage::joined(const Leakage& other) const {
  auto both = granting(granted_with(other));
  for (const auto& answered : other.known_.pads.queries()) both.learn(answered);
  return both;
}

std::size_t Leakage::absorb(Leakage other) {
  const bool other_is_larger = known_.pads.is_much_shorter_than(other.known_.pads);
  const auto& larger = other_is_larger ? other : *this;
  const auto& smaller = other_is_larger ? *this : other;
  // The larger one's equations can stay as they are, unless the smaller one knows some sum of
  // foreign chunks, or has the right to a message that is in them.
  const auto changes_an_equation = [&](Policy message) {
    return !index_of(larger.granted_.messages, message) && larger.known_.mentions(message);
  };
  if (!smaller.known_.equations.chunk_pivots().empty() ||
      std::ranges::any_of(smaller.granted_.messages, changes_an_equation)) {
    auto both = joined(other);
    const auto known = both.known_before(*this, other);
    *this = std::move(both);
    return known;
  }
  auto granted = granted_with(other);
  if (other_is_larger) std::swap(*this, other);
  const auto known = learned_chunks();
  granted_ = std::move(granted);
  for (const auto& answered : other.known_.pads.queries()) learn(answered);
  return known;
}

std::size_t Leakage::known_before(const Leakage& one, const Leakage& other) const {
  Eliminator either;
  for (const auto* apart : {&one.known_.equations, &other.known_.equations}) {
    for (const auto pivot : apart->chunk_pivots()) {
      either.add(without_chunks_of(granted_.messages, scheme(), apart->sum_led_by(pivot)));
    }
  }
  // The granted sums are among those equations, but nobody learned them.
  return either.chunk_pivots().size() - granted_.sums.size();
}

const Leakage::Span& Leakage::ungranted() {
  if (!ungranted_) ungranted_.emplace(scheme());
  const auto& all = known_.pads.queries();
  for (auto at = ungranted_->pads.queries().size(); at < all.size(); ++at) {
    ungranted_->learn(all[at], {});
  }
  return *ungranted_;
}

void Leakage::change_right_to(std::vector<Policy> messages) {
  // Granted chunks are left out of the equations, so what the answers say of them shows only when
  // nothing is granted. A message that they decide in full stays granted as a whole.
  const auto& bare = ungranted();
  for (const auto message : granted_.messages) {
    if (decided_.contains(message) ||
        bare.sums_within({&message, 1}).size() == scheme().chunk_count()) {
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
  // A right that comes or goes changes no equation, unless the answers mention its message.
  if (std::ranges::none_of(changed, std::bind_front(&Span::mentions, &bare))) {
    granted_.messages = std::move(messages);
    return;
  }
  auto sums = bare.sums_within(granted_.messages);
  sums.insert(sums.end(), granted_.sums.begin(), granted_.sums.end());
  auto anew = granting({std::move(messages), std::move(sums)});
  granted_ = std::move(anew.granted_);
  known_ = std::move(anew.known_);
}

}  // namespace dapac
