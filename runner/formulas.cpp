#include "runner/formulas.hpp"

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
          n * sum_of_squares == sum * sum ? "Theorem 1" : "Theorem 1 at mean K"};
}

/// With equal alphabets: rate 1/(N·K^(N−1)).
Formulas naive_formulas(const Shape& shape) {
  std::uint64_t equations = 0;
  for (const auto server : shape.servers()) equations += shape.policy_count() / shape.size(server);
  return {{1, equations},
          equations,
          {shape.policy_count() * (shape.attribute_count() - 1), 1},
          {},
          "Remark 1"};
}

/// With equal alphabets: rate 1/(N·K^t) and N·(t+1)·K^t equations.
Formulas hardened_formulas(const Shape& shape, std::size_t width) {
  const auto n = shape.attribute_count();
  std::uint64_t equations = 0;
  std::uint64_t chunks = shape.policy_count() * (n - width);
  for (std::size_t start = 0; start < n; ++start) {
    const auto size = [&](std::size_t step) {
      return shape.size(as<ServerId>((start + step) % n));
    };
    std::uint64_t types = 1;
    for (std::size_t step = 0; step < width; ++step) types *= size(step);
    for (std::size_t step = 0; step < width; ++step) equations += types / size(step);
    chunks += types * (width - 1);
  }
  return {{width, equations}, equations, {chunks, width}, {}, "its formula"};
}

}  // namespace

Formulas formulas_for(const Scheme& scheme) {
  const auto& shape = scheme.shape();
  if (scheme.kind() == SchemeKind::paper) return paper_formulas(shape);
  const auto width = scheme.collusion() + 1;
  return width == shape.attribute_count() ? naive_formulas(shape) : hardened_formulas(shape, width);
}

double rate_curve(SchemeKind kind, double n, double k, double collusion) {
  if (kind == SchemeKind::paper) return 1 / (2 * k);
  return 1 / (n * std::pow(k, kind == SchemeKind::naive ? n - 1 : collusion));
}

}  // namespace dapac
