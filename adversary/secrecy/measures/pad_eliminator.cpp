#include "adversary/secrecy/measures/pad_eliminator.hpp"

namespace dapac {
namespace {

template <class Terms>
void add_terms(Terms& sum, const Terms& other) {
  for (const auto& term : other) sum.push_back(term);
  cancel_pairs(sum);
}

}  // namespace

void PadEliminator::add(AnsweredQuery answered, const EquationSink& sink) {
  if (queries_.empty()) queries_.reserve(scheme_->shape().attribute_count());
  const auto number = static_cast<std::uint32_t>(queries_.size());
  const auto& [server, query, pads, masks] = queries_.emplace_back(std::move(answered));
  for (std::uint32_t row = 0; row < query->rows.size(); ++row) {
    Combination combination{pads_in(*scheme_, server, pads, query->rows[row]), {{number, row}}};
    if (!cancel_pads(combination)) continue;
    auto terms = terms_of(combination.rows);
    for (const auto term : terms) {
      if (term.series != Series::none && lock_of(term)) shut_locks_.insert(term);
    }
    sink(std::move(terms), combination.rows);
  }
}

bool PadEliminator::cancel_pads(Combination& combination) {
  // A faulty server may give two of a row's pads one number.
  cancel_pairs(combination.pads);
  // This is Gaussian elimination on the pads alone. Each round removes the highest, so it ends.
  while (!combination.pads.empty()) {
    const auto [known, is_new] = padded_.try_emplace(combination.pads.back(), combination);
    if (is_new) return false;
    add_terms(combination.pads, known->second.pads);
    add_terms(combination.rows, known->second.rows);
  }
  return true;
}

Sum PadEliminator::terms_of(const RowRefs& rows) const {
  const auto row_at = [&](RowRef ref) -> const Row& {
    return queries_[ref.query].query->rows[ref.row];
  };
  const auto& first = row_at(rows.front());
  const auto first_masks = queries_[rows.front().query].masks;
  // Rows about the same shares are added as bits, which cancels nearly all of an honest user's.
  Bits aligned(first.coefficients.size());
  Sum sum;
  for (const auto ref : rows) {
    const auto& row = row_at(ref);
    const auto& [server, query, pads, masks] = queries_[ref.query];
    append_fixed_terms(*scheme_, row, server, query->value, masks, sum);
    if (row.type == first.type && row.chunks == first.chunks && row.shift == first.shift &&
        masks == first_masks) {
      aligned ^= row.coefficients;
    } else {
      append_picked_terms(*scheme_, row, row.coefficients, masks, sum);
    }
  }
  append_picked_terms(*scheme_, first, aligned, first_masks, sum);
  cancel_pairs(sum);
  return sum;
}

Sum PadEliminator::take_opened_locks(Series masks, const HeldKeys& keys) {
  Sum opened;
  auto lock = shut_locks_.lower_bound({masks, 0});
  while (lock != shut_locks_.end() && lock->series == masks) {
    if (keys.opens(*lock)) {
      opened.push_back(*lock);
      lock = shut_locks_.erase(lock);
    } else {
      ++lock;
    }
  }
  return opened;
}

}  // namespace dapac
