#include "simulator/search/choices.hpp"

#include <set>

namespace dapac {

namespace {

/// Shifts are no longer than this, and get fair coins.
constexpr std::size_t few_coins = 24;
/// More terms than a byte counts.
constexpr std::size_t run_of_ones = 300;

/// A coin is 1 only if all of several fair ones are, so that rows often pick few messages.
class SparseRandomness final : public FairRandomness {
 public:
  SparseRandomness(const Scheme& scheme, Random& random, std::size_t flips)
      : FairRandomness(scheme, random), flips_(flips) {}

  Bits flip_coins(std::size_t count) override {
    if (flips_ == 0) return Bits(count);
    auto coins = FairRandomness::flip_coins(count);
    for (std::size_t flip = 1; flip < flips_; ++flip) coins &= FairRandomness::flip_coins(count);
    return coins;
  }

 private:
  /// With none, every coin is 0.
  std::size_t flips_;
};

/// Sets only a few coins, at places that `choices` favours, and needs no memory for each message.
class FewCoins final : public UserRandomness {
 public:
  FewCoins(const Scheme& scheme, Random& random, Choices& choices, std::size_t ones)
      : chunks_(scheme.chunk_count()), random_(random), choices_(choices), ones_(ones) {}

  Bits flip_coins(std::size_t count) override {
    if (count <= few_coins) return random_.bits(count);
    Bits coins(count);
    auto place = choices_.place_among(count);
    for (std::size_t one = 0; one < ones_; ++one) {
      coins.set(std::exchange(place, choices_.other_than(place, count)));
    }
    if (random_.below(64) == 0) coins.set(place, std::min(run_of_ones, count - place), true);
    return coins;
  }
  ChunkIndex permute(Policy message, std::size_t slot) override {
    return as<ChunkIndex>((raw(message) + slot + turn_) % chunks_);
  }

 private:
  std::size_t chunks_;
  Random& random_;
  Choices& choices_;
  std::size_t ones_;
  std::size_t turn_ = random_.below(chunks_);
};

}  // namespace

RowsByServer SmallChoices::rows_for(Policy wanted, std::size_t sparseness) {
  SparseRandomness randomness(scheme_, random_, sparseness);
  return build_queries(scheme_, wanted, randomness);
}

std::uint64_t LargeChoices::power_of_two_below(std::uint64_t bound) {
  const auto powers = static_cast<std::uint64_t>(std::bit_width(bound - 1));
  const auto one = random_.below(powers);
  return std::uint64_t{1} << std::max(one, random_.below(powers));
}

std::uint64_t LargeChoices::place_among(std::uint64_t count) {
  if (count < 2) return 0;
  switch (random_.below(8)) {
    case 0:
      return 0;
    case 1:
    case 2:
      return count - 1;
    case 3:
      return power_of_two_below(count) - random_.below(2);
    default:
      return random_.below(count);
  }
}

std::uint64_t LargeChoices::other_than(std::uint64_t value, std::uint64_t count) {
  if (random_.below(4) == 0) {
    const auto other = place_among(count);
    return other == value ? (value + 1) % count : other;
  }
  // One of the two directions has room for this distance.
  const auto distance = power_of_two_below(std::max(value, count - 1 - value) + 1);
  const bool goes_up = value < distance || (value + distance < count && random_.below(2) == 0);
  return goes_up ? value + distance : value - distance;
}

std::uint64_t LargeChoices::excess() {
  constexpr std::array<std::uint64_t, 4> lengths{1, 64, 256, 65536};
  return lengths.at(random_.below(lengths.size()));
}

std::vector<Type> LargeChoices::wanted_types(ServerId server, Policy wanted) const {
  std::vector<Type> types;
  for (const auto& group : scheme_.groups()) {
    if (contains(group.server_set, server)) types.push_back(scheme_.type_of(group, wanted));
  }
  return types;
}

RowsByServer LargeChoices::rows_for(Policy wanted, std::size_t sparseness) {
  FewCoins randomness(scheme_, random_, *this, sparseness);
  return build_rows(scheme_, wanted, randomness,
                    [&](ServerId server) { return wanted_types(server, wanted); });
}

Rows LargeChoices::whole_rows_for(Policy wanted, ServerId server, std::size_t most_types) {
  FewCoins randomness(scheme_, random_, *this, 1);
  auto queries = build_rows(scheme_, wanted, randomness, [&](ServerId asked) {
    if (asked != server) return wanted_types(asked, wanted);
    auto types = scheme_.types_for(asked, wanted);
    auto room = most_types;
    std::erase_if(types, [&](Type type) {
      if (type == scheme_.type_of(scheme_.group_of(type), wanted)) return false;
      if (room == 0) return true;
      --room;
      return false;
    });
    return types;
  });
  return std::move(queries[raw(server)]);
}

void LargeChoices::lengthen(Rows& rows, ServerId server, Policy claimed) {
  if (!has_long_queries_ || rows.empty()) return;
  const auto& shape = scheme_.shape();
  const auto known = scheme_.known_to(only(server));
  std::set<std::pair<Type, Part>> asked;
  for (const auto& row : rows) asked.emplace(row.type, row.part);
  const auto given = rows.size();
  const auto tries = std::min(most_added_rows, 3 * scheme_.load(server).rows);
  for (std::size_t tried = 0, coefficients = 0;
       tried < tries && coefficients < most_added_coefficients; ++tried) {
    const auto& model = rows[random_.below(given)];
    if (model.stamp) continue;
    const auto member = shape.with(as<Policy>(random_.below(shape.policy_count())), known, claimed);
    const auto type = scheme_.type_of(scheme_.group_of(model.type), member);
    if (!asked.emplace(type, model.part).second) continue;
    coefficients += model.coefficients.size();
    rows.push_back(model);
    rows.back().type = type;
  }
  // The rows that matter go last as often as first.
  if (random_.below(2) == 0) std::ranges::reverse(rows);
}

}  // namespace dapac
