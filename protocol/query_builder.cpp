#include "protocol/query_builder.hpp"

#include <map>

#include "protocol/witness.hpp"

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

/// The rows of one type that were drawn afresh, each a known sum of the type's random vectors r.
class DrawnRows {
 public:
  /// If the drawn rows determine this sum of r, makes `row` that sum, with their chunks and shift.
  bool determine(Bits randoms, Row& row) const {
    if (!basis_.empty()) {
      row.chunks = basis_[0].second.chunks;
      row.shift = basis_[0].second.shift;
    }
    reduce(randoms, row.coefficients);
    return randoms.none();
  }

  void add(Bits randoms, Row row) {
    reduce(randoms, row.coefficients);
    basis_.emplace_back(std::move(randoms), std::move(row));
  }

 private:
  /// Each row in the basis has a first r that no later one has.
  void reduce(Bits& randoms, Bits& coefficients) const {
    for (const auto& [its_randoms, its_row] : basis_) {
      if (!randoms[its_randoms.find_first()]) continue;
      randoms ^= its_randoms;
      coefficients ^= its_row.coefficients;
    }
  }

  std::vector<std::pair<Bits, Row>> basis_;
};

}  // namespace

RowsByServer build_queries(const Scheme& scheme, Policy wanted, UserRandomness& randomness) {
  return build_rows(scheme, wanted, randomness,
                    [&](ServerId server) { return scheme.types_for(server, wanted); });
}

RowsByServer build_rows(const Scheme& scheme, Policy wanted, UserRandomness& randomness,
                        const std::function<std::vector<Type>(ServerId)>& types_for) {
  IndexAssigner indices(scheme, randomness);
  std::map<Type, DrawnRows> drawn;
  RowsByServer queries(scheme.shape().attribute_count());
  // A row is drawn afresh, unless the type's earlier rows determine it.
  const auto choose_random_part = [&](const auto& group, const Bits& randoms, DrawnRows* earlier,
                                      Row& row) {
    if (earlier != nullptr) {
      row.coefficients.resize(group.coefficient_count);
      if (earlier->determine(randoms, row)) return;
    }
    row.coefficients = randomness.flip_coins(group.coefficient_count);
    row.chunks = indices.assign(group, row.type);
    row.shift = draw_shift(group, randomness);
    if (earlier != nullptr) earlier->add(randoms, row);
  };

  for (const auto server : scheme.shape().servers()) {
    const auto types = types_for(server);
    auto& rows = queries[raw(server)];
    rows.reserve(types.size());
    for (const auto type : types) {
      const auto& group = scheme.group_of(type);
      const bool is_wanted = type == scheme.type_of(group, wanted);
      for (const auto part : each<Part>(group.part_count())) {
        auto& row =
            rows.emplace_back(Row{.type = type, .coefficients = {}, .chunks = {}, .part = part});
        if (group.is_lone()) continue;
        const auto& ask = group.asks[group.ask_of(server, part)];
        // Without `ask`, only a whole group's rows depend on each other, and only the wanted type
        // is sent to a whole group.
        auto* earlier = is_wanted || !group.ask.empty() ? &drawn[type] : nullptr;
        choose_random_part(group, ask.randoms, earlier, row);
        if (!is_wanted) continue;
        for_each_one(ask.wanted, [&](std::size_t share) {
          row.coefficients.flip(group.coefficient_of(wanted, share));
        });
      }
    }
  }
  ask_for_stamp(scheme, wanted, queries);
  return queries;
}

Bits drawn_bits(const Scheme& scheme, const Row& row) {
  auto bits = row.coefficients;
  if (row.shift || row.stamp) {
    append_bits(bits, Bits(scheme.shift_bits(), row.shift ? raw(*row.shift) : raw(*row.stamp)));
  }
  return bits;
}

}  // namespace dapac
