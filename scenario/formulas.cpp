#include "scenario/formulas.hpp"

#include <cmath>

namespace dapac {
namespace {

/// With equal alphabets: rate 1/(2K), KN(N−1) equations and K²L of common randomness.
Formulas paper_formulas(const Shape& shape) {
  const auto n = shape.attribute_count();
  std::uint64_t sum = 0;
  std::uint64_t sum_of_squares = 0;
  for (const auto server : shape.servers()) {
    sum += shape.size(server);
    sum_of_squares += shape.size(server) * shape.size(server);
  }
  return {{n, 2 * sum},
          (n - 1) * sum,
          {sum * sum - sum_of_squares, n * (n - 1)},
          {{n - 2, n}, {n > 2 ? 1U : 0U, 1}},
          n * sum_of_squares == sum * sum ? "Theorem 1" : "Theorem 1 at mean K",
          [](double /*n*/, double k, double /*collusion*/) { return 1 / (2 * k); }};
}

/// What runs of `width` servers around a ring cost, on attributes of these sizes.
struct RingCosts {
  std::uint64_t chunks = 0;
  std::uint64_t equations = 0;
  std::uint64_t randomness = 0;
};

/// With equal alphabets and a run that is not the whole ring: N·(t+1)·K^t equations.
RingCosts ring_costs(const std::vector<std::size_t>& sizes, std::size_t width,
                     std::size_t policies) {
  const auto n = sizes.size();
  const auto runs = width == n ? 1 : n;
  RingCosts costs{width == n ? 1 : width, 0, policies * (n - width)};
  for (std::size_t start = 0; start < runs; ++start) {
    std::uint64_t types = 1;
    for (std::size_t step = 0; step < width; ++step) types *= sizes[(start + step) % n];
    for (std::size_t step = 0; step < width; ++step) {
      costs.equations += types / sizes[(start + step) % n];
    }
    costs.randomness += types * (width - 1);
  }
  return costs;
}

/// With equal alphabets: rate 1/((N−1)·K^t + 1), or (K−1)/(K^N − 1) for the chain.
RingCosts gated_costs(const Shape& shape, std::size_t width) {
  auto sizes = shape.sizes();
  if (width == sizes.size()) {
    std::ranges::sort(sizes);
    std::uint64_t rows = 1;
    std::uint64_t keys = 0;
    for (std::size_t at = 0; at + 1 < sizes.size(); ++at) keys += rows *= sizes[at];
    return {1, keys + 1, keys};
  }
  const auto gate = std::ranges::max(sizes);
  sizes.erase(std::ranges::find(sizes, gate));
  const auto [chunks, equations, randomness] = ring_costs(sizes, width, shape.policy_count());
  return {chunks, equations + chunks, randomness + chunks * gate};
}

double ring_curve(double n, double k, double collusion) { return 1 / (n * std::pow(k, collusion)); }
double naive_curve(double n, double k, double /*collusion*/) { return ring_curve(n, k, n - 1); }
double gated_curve(double n, double k, double collusion) {
  return collusion >= n - 1 ? (k - 1) / (std::pow(k, n) - 1)
                            : 1 / ((n - 1) * std::pow(k, collusion) + 1);
}

}  // namespace

std::optional<Formulas> formulas_for(const Scheme& scheme) {
  const auto& shape = scheme.shape();
  const auto kind = scheme.description().kind;
  if (!kind) return std::nullopt;
  if (kind == SchemeKind::paper) return paper_formulas(shape);
  const auto width = scheme.collusion() + 1;
  const bool gated = kind == SchemeKind::gated;
  const auto [chunks, equations, randomness] =
      gated ? gated_costs(shape, width) : ring_costs(shape.sizes(), width, shape.policy_count());
  return Formulas{{chunks, equations},
                  equations,
                  {randomness, chunks},
                  {},
                  !gated && width == shape.attribute_count() ? "Remark 1" : "its formula",
                  gated                       ? gated_curve
                  : kind == SchemeKind::naive ? naive_curve
                                              : ring_curve,
                  kind == SchemeKind::naive};
}

}  // namespace dapac
