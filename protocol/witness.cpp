#include "protocol/witness.hpp"

#include "protocol/common_randomness.hpp"

namespace dapac {

std::uint64_t gate_stream(ServerId attribute, Value value) {
  return first_mask_stream | std::uint64_t{1} << 60 | raw(value) << 8 | raw(attribute);
}

std::uint64_t stamp_stream(Stamp stamp) {
  return first_mask_stream | std::uint64_t{2} << 60 | raw(stamp);
}

std::size_t stamp_and_gate_count(const Scheme& scheme) {
  const auto* pair = scheme.witnessed();
  if (pair == nullptr) return 0;
  auto count = std::size_t{1} << pair->shift_bits;
  for (const auto attribute : members(pair->gated)) count += scheme.shape().size(attribute);
  return count;
}

std::optional<Shift> draw_shift(const Group& group, UserRandomness& randomness) {
  if (!group.has<Witness>()) return std::nullopt;
  return as<Shift>(randomness.flip_coins(group.shift_bits).to_ulong());
}

void ask_for_stamp(const Scheme& scheme, Policy wanted, std::span<Rows> queries) {
  const auto* pair = scheme.witnessed();
  if (pair == nullptr) return;
  const auto shift =
      std::ranges::find(queries[raw(pair->servers[0])], scheme.type_of(*pair, wanted), &Row::type)
          ->shift;
  queries[raw(std::get<Witness>(pair->guard).server)].push_back(
      Row::for_stamp(stamp_at(pair->position_of(wanted), shift.value())));
}

bool has_right_shift(const Group& group, const Row& row) {
  if (row.shift.has_value() != group.has<Witness>()) return false;
  return raw(row.shift.value_or(Shift{})) >> group.shift_bits == 0;
}

std::optional<Refusal> check_stamp(const Scheme& scheme, ServerId server, const Row& row) {
  if (!scheme.is_witness(server)) return Refusal::unknown_type;
  if (row != Row::for_stamp(*row.stamp) || raw(*row.stamp) >> scheme.shift_bits() != 0) {
    return Refusal::malformed;
  }
  return std::nullopt;
}

void add_stamps_and_gates(const RowSum& sum, const Row& row, const Key& masks) {
  const auto gated = sum.scheme.witnessed()->gated;
  if (contains(gated, sum.server)) sum.terms.add(masks, gate_stream(sum.server, sum.verified));
  if (row.stamp) return sum.terms.add(masks, stamp_stream(*row.stamp));
  sum.add_for_each_pick(
      masks, [&](Pick pick) { return stamp_stream(stamp_at(pick.position, row.shift.value())); });
  for (const auto attribute : members(gated)) {
    sum.add_for_each_pick(masks, [&](Pick pick) {
      return gate_stream(attribute, sum.scheme.shape().value(pick.message, attribute));
    });
  }
}

}  // namespace dapac
