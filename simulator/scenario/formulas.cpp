#include "simulator/scenario/formulas.hpp"

#include <numeric>

namespace dapac {
namespace {

/// With equal alphabets: rate 1/(2K), KN(N−1) equations and K²L of common randomness.
Formulas paper_formulas(const Sizes& sizes) {
  const auto n = sizes.size();
  std::uint64_t sum = 0;
  std::uint64_t sum_of_squares = 0;
  for (const auto size : sizes) {
    sum += size;
    sum_of_squares += size * size;
  }
  // There are N(N−1)/2 pairs, and a chunk for each. The figures are, in order:
  // - The rate, which is the chunks over the equations.
  // - The equations. Each server gets a row for each value of each other attribute.
  // - The pads, over the chunks. A pair has one for each type, and the products of two different
  //   sizes add up to (sum² − sum_of_squares)/2.
  // - The theft. The pairs without the one server that differs are (N−2)/N of all. If there is such
  //   a pair, it gives every chunk in turn.
  // - The source. N·sum_of_squares equals sum² only if all sizes are equal.
  return {{n, 2 * sum},
          (n - 1) * sum,
          {sum * sum - sum_of_squares, n * (n - 1)},
          {{n - 2, n}, {n > 2 ? 1U : 0U, 1}},
          n * sum_of_squares == sum * sum ? "Theorem 1" : "Theorem 1 at mean K"};
}

/// What runs of `width` servers around a ring cost, on attributes of these sizes.
struct RingCosts {
  std::uint64_t chunks = 0;
  std::uint64_t equations = 0;
  std::uint64_t randomness = 0;
};

/// With equal alphabets and a run that is not the whole ring: N·(t+1)·K^t equations.
RingCosts ring_costs(const Sizes& sizes, std::size_t width, std::size_t policies) {
  const auto n = sizes.size();
  const auto runs = width == n ? 1 : n;
  // N − width of the shares are masks, each with a value for every policy. Randomness is counted in
  // chunks.
  RingCosts costs{width == n ? 1 : width, 0, policies * (n - width)};
  for (std::size_t start = 0; start < runs; ++start) {
    std::uint64_t types = 1;
    for (std::size_t step = 0; step < width; ++step) types *= sizes[(start + step) % n];
    // A server gets a row for each of the run's types that has its verified value.
    for (std::size_t step = 0; step < width; ++step) {
      costs.equations += types / sizes[(start + step) % n];
    }
    // Each type has a pad for each two neighbours in the run.
    costs.randomness += types * (width - 1);
  }
  return costs;
}

/// With equal alphabets: rate 1/((N−1)·K^t + 1), or (K−1)/(K^N − 1) for the chain.
RingCosts gated_costs(Sizes sizes, std::size_t width, std::size_t policies) {
  if (width == sizes.size()) {
    std::ranges::sort(sizes);
    // The chain is counted from its end. Each earlier server answers a row for each combination of
    // the later ones' values, and its key has as many values. The last server answers one row.
    std::uint64_t rows = 1;
    std::uint64_t keys = 0;
    for (std::size_t at = 0; at + 1 < sizes.size(); ++at) keys += rows *= sizes[at];
    return {1, keys + 1, keys};
  }
  const auto gate = std::ranges::max(sizes);
  sizes.erase(std::ranges::find(sizes, gate));
  const auto [chunks, equations, randomness] = ring_costs(sizes, width, policies);
  // For each chunk, the gate answers one row and holds a key for each of its values.
  return {chunks, equations + chunks, randomness + chunks * gate};
}

/// With equal alphabets: rate 1/(2K + N − 2), or 1/N where the pair reads all.
Formulas witnessed_formulas(Sizes sizes, bool reads_all, std::size_t policies) {
  std::ranges::sort(sizes);
  const auto pair_sizes = sizes[0] + sizes[1];
  const auto types = reads_all ? 1 : sizes[0] * sizes[1];
  // The stamps cover the positions in a type, and there are as many shifts.
  const auto stamps = std::bit_ceil(policies / types);
  // Each of the pair gets a row for each of the other's values, or just one if it reads all. Every
  // other server answers one row.
  const auto equations = (reads_all ? 2 : pair_sizes) + sizes.size() - 2;
  // Each value has a gate or a key, except those of a pair whose types fix them.
  const auto gates_and_keys =
      std::reduce(sizes.begin(), sizes.end()) - (reads_all ? 0 : pair_sizes);
  // The first term is the pads: one for each type and shift.
  const auto randomness = types * stamps + stamps + gates_and_keys;
  return {{1, equations}, equations, {randomness, 1}, {}, "its formula"};
}

/// Each of T+1 servers answers one row, and their one type has T pads. Locks are not counted as
/// common randomness.
Formulas sealed_formulas(std::size_t colluding) {
  return {{1, colluding + 1},
          colluding + 1,
          {colluding, 1},
          {},
          "its formula, which leaves out the keys"};
}

/// With equal alphabets: rate 1/(2K), and a pad for each of the K² types.
Formulas locked_formulas(Sizes sizes) {
  std::ranges::sort(sizes);
  const auto equations = sizes[0] + sizes[1];
  return {{1, equations},
          equations,
          {sizes[0] * sizes[1], 1},
          {},
          "its formula, which leaves out the keys"};
}

/// The rate (N−T)/N, from one row for each server and part. There is a pad for each of the T r.
Formulas striped_formulas(std::size_t servers, std::size_t colluding) {
  const bool needs_a_field = colluding > 1 && colluding + 1 < servers;
  const auto parts = needs_a_field ? static_cast<std::size_t>(std::bit_width(servers - 1)) : 1;
  return {{servers - colluding, servers},
          servers * parts,
          {colluding, servers - colluding},
          {},
          "its formula, which leaves out the keys"};
}

}  // namespace

Formulas formulas_for(SchemeKind kind, const Sizes& sizes, std::size_t collusion) {
  const auto policies = combinations(sizes, first_servers(sizes.size()));
  if (kind == SchemeKind::paper) return paper_formulas(sizes);
  if (kind == SchemeKind::striped) return striped_formulas(sizes.size(), collusion);
  if (kind == SchemeKind::locked) return locked_formulas(sizes);
  if (kind == SchemeKind::sealed) return sealed_formulas(collusion);
  if (kind == SchemeKind::witnessed || kind == SchemeKind::optimal) {
    return witnessed_formulas(sizes, kind == SchemeKind::optimal, policies);
  }
  const auto width = collusion + 1;
  const bool gated = kind == SchemeKind::gated;
  const auto [chunks, equations, randomness] =
      gated ? gated_costs(sizes, width, policies) : ring_costs(sizes, width, policies);
  const auto* source = !gated && width == sizes.size() ? "Remark 1" : "its formula";
  return {{chunks, equations},      equations, {randomness, chunks}, {}, source,
          kind == SchemeKind::naive};
}

std::optional<Formulas> formulas_for(const Scheme& scheme) {
  const auto kind = scheme.description().kind;
  if (!kind) return std::nullopt;
  return formulas_for(*kind, scheme.shape().sizes(), scheme.collusion());
}

}  // namespace dapac
