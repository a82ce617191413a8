#include "protocol/query_builder.hpp"

namespace dapac {
namespace {

/// "Assign new indices": each message's next unused slot, through its permutation.
class IndexAssigner {
 public:
  IndexAssigner(const Scheme& scheme, UserRandomness& randomness)
      : randomness_(randomness),
        used_slots_(scheme.users_pick_chunks() ? scheme.shape().policy_count() : 0) {}

  std::vector<ChunkIndex> assign(const Group& group, Type type) {
    if (used_slots_.empty()) return {};
    std::vector<ChunkIndex> chunks(group.coefficient_count);
    group.for_each_message(type, [&](std::size_t position, Policy message) {
      chunks[position] = randomness_.permute(message, used_slots_[raw(message)]++);
    });
    return chunks;
  }

 private:
  UserRandomness& randomness_;
  std::vector<std::uint16_t> used_slots_;
};

}  // namespace

RowsByServer build_queries(const Scheme& scheme, Policy wanted, UserRandomness& randomness) {
  return build_rows(scheme, wanted, randomness,
                    [&](ServerId server) { return scheme.types_for(server, wanted); });
}

RowsByServer build_rows(const Scheme& scheme, Policy wanted, UserRandomness& randomness,
                        const std::function<std::vector<Type>(ServerId)>& types_for) {
  const auto& shape = scheme.shape();
  IndexAssigner indices(scheme, randomness);
  // For each group, the row that would make its rows so far XOR to the wanted message.
  Rows closing(scheme.groups().size());
  Shift own_shift{};
  RowsByServer queries;
  queries.reserve(shape.attribute_count());

  for (const auto server : shape.servers()) {
    const auto types = types_for(server);
    auto& rows = queries.emplace_back();
    rows.reserve(types.size());
    for (const auto type : types) {
      const auto& group = scheme.group_of(type);
      if (group.is_lone()) {
        rows.push_back({type, {}, {}});
        continue;
      }
      const bool is_wanted = type == scheme.type_of(group, wanted);
      auto& last = closing[group.number];
      if (is_wanted && server == group.servers.back()) {
        rows.push_back(std::move(last));
        continue;
      }
      // Every other row is random, so a server cannot tell the wanted type from the rest.
      auto& row = rows.emplace_back(
          Row{type, randomness.flip_coins(group.coefficient_count), indices.assign(group, type)});
      if (group.witness) row.shift = as<Shift>(randomness.flip_coins(group.shift_bits).to_ulong());
      // The closing row is the XOR of the group's other rows, with the wanted coefficient flipped.
      // It keeps the first row's chunk indices and shift, or the other messages and the pads would
      // not cancel.
      if (is_wanted && server == group.servers.front()) {
        last = row;
        own_shift = row.shift.value_or(own_shift);
        last.coefficients.flip(group.position_of(wanted));
      } else if (is_wanted) {
        last.coefficients ^= row.coefficients;
      }
    }
  }
  if (const auto* pair = scheme.witnessed()) {
    queries[raw(*pair->witness)].push_back(
        Row::for_stamp(stamp_at(pair->position_of(wanted), own_shift)));
  }
  return queries;
}

}  // namespace dapac
