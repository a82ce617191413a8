#include "simulator/sweep/calculation.hpp"

#include "adversary/privacy/measures/privacy.hpp"
#include "protocol/database.hpp"

namespace dapac {
namespace {

/// One honest retrieval, in rows, bits and chunks.
struct Counts {
  std::uint64_t equations = 0;
  std::uint64_t upload_bits = 0;
  std::uint64_t randomness = 0;
  double mean_read = 0;
  /// The sum, over the user's coins, of the square of the most that each can change the reading.
  double coin_effects = 0;
};

/// `scheme` gives the groups, and `sizes` take the place of its shape.
void count_group(const Scheme& scheme, const Group& group, const Sizes& sizes, Counts& counts) {
  const auto types = combinations(sizes, group.fixed);
  const auto messages =
      group.is_lone() ? 0 : combinations(sizes, scheme.shape().all() - group.fixed);
  const auto coefficients = messages * group.shares.size();
  const auto bits_for = [](std::size_t choices) {
    return static_cast<std::size_t>(std::bit_width(choices - 1));
  };
  const auto shift_bits = group.has<Witness>() ? bits_for(coefficients) : 0;
  const auto index_bits = scheme.users_pick_chunks() ? bits_for(scheme.chunk_count()) : 0;
  const auto share_chunks = transformed(group.shares, [](const BinaryShare& share) {
    return static_cast<double>(share.chunks.size());
  });
  const auto all_chunks = std::reduce(share_chunks.begin(), share_chunks.end());
  const auto coin_effect = static_cast<double>(group.asks.size()) * std::ranges::max(share_chunks);

  for (const auto& ask : group.asks) {
    const auto rows = combinations(sizes, group.fixed - scheme.known_to(only(ask.server)));
    counts.equations += rows;
    counts.upload_bits += rows * (coefficients * (1 + index_bits) + shift_bits);
    if (ask.randoms.any()) {
      // Each coefficient is a fair coin, whatever e adds to it.
      counts.mean_read += static_cast<double>(rows * messages) * all_chunks / 2;
      counts.coin_effects += static_cast<double>(rows * coefficients) * coin_effect * coin_effect;
      continue;
    }
    // A lone server reads its share in every row. Another with no r reads it in the wanted one.
    for_each_one(ask.wanted, [&](std::size_t share) {
      counts.mean_read += static_cast<double>(group.is_lone() ? rows : 1) * share_chunks[share];
    });
  }
  counts.randomness += (types * group.random_count()) << shift_bits;
  visit_cases(
      group.guard, [](Unguarded) {},
      [&](Witness) {
        ++counts.equations;
        counts.upload_bits += shift_bits;
        counts.randomness += std::uint64_t{1} << shift_bits;
        for (const auto attribute : members(group.gated)) {
          counts.randomness += sizes[raw(attribute)];
        }
      },
      // Its keys are counted apart, once for each server however many groups it locks.
      [](Lock) {});
}

Counts count_retrieval(const Scheme& scheme, const Sizes& sizes) {
  Counts counts;
  for (const auto& group : scheme.groups()) count_group(scheme, group, sizes, counts);
  for (std::size_t mask = 0; mask < scheme.mask_count(); ++mask) {
    counts.randomness += combinations(sizes, scheme.mask(mask).attributes);
  }
  return counts;
}

}  // namespace

bool is_calculable(const Sizes& sizes) {
  return sizes.size() <= max_attributes &&
         combinations<double>(sizes, first_servers(sizes.size())) <= max_calculated_policies;
}

Calculation calculate(const SchemeChoice& choice, const std::vector<std::string>& names,
                      const Sizes& sizes, std::size_t collusion, std::uint64_t message_bytes) {
  // Whether a scheme leaks, and to how many servers, does not depend on the numbers of values.
  const Scheme scheme(
      choice.file() ? choice.file()->bound_to(names) : choice.describe(sizes, collusion),
      Shape(Sizes(sizes.size(), 2)));
  const auto counts = count_retrieval(scheme, sizes);
  const auto chunks = scheme.chunk_count();

  Calculation found;
  found.collusion = scheme.collusion();
  found.is_of_a_file = choice.file() != nullptr;
  if (const auto kind = scheme.description().kind) {
    found.formulas = formulas_for(*kind, sizes, found.collusion);
    found.leaks = found.formulas.theft.any_number != Fraction();
  } else {
    found.formulas = {{chunks, counts.equations},
                      counts.equations,
                      {counts.randomness, chunks},
                      theft_bound(scheme, Loophole::none),
                      "its description"};
    found.leaks = LeakSpace::of_cheaters(scheme, Loophole::none).totals().nearest.has_value();
  }
  found.message_bytes = padded_length(scheme, message_bytes);
  const auto chunk_bytes = Fraction(found.message_bytes, chunks).real();
  found.key_bytes = members(scheme.lockers()).size() * sizeof(Key);
  found.download_bytes =
      static_cast<double>(counts.equations) * chunk_bytes + static_cast<double>(found.key_bytes);
  found.upload_bits = counts.upload_bits;
  found.read_bytes_mean = counts.mean_read * chunk_bytes;
  // McDiarmid's inequality, with 2·exp(−2·11) below 10^−9.
  found.read_margin = std::sqrt(11 * counts.coin_effects) * chunk_bytes;
  found.public_attributes = scheme.known_to({});
  found.readers_of_all = scheme.readers_of_all();
  found.reader_names = named(found.readers_of_all, names);
  found.conditions = {named(found.public_attributes, names), scheme.has_locks(),
                      found.readers_of_all != ServerSet{}};
  // The search for spies tries every set of a group, which a built-in scheme may make too many.
  const auto spies = found.is_of_a_file ? smallest_spying_group(scheme) : std::nullopt;
  found.withstands =
      !found.is_of_a_file ? found.collusion : (spies ? spies->size() : sizes.size()) - 1;
  return found;
}

}  // namespace dapac
