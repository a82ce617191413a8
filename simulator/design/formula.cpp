#include "simulator/design/formula.hpp"

#include <set>

#include "simulator/audit/rate_formula.hpp"

// Which lines guard which sets does not depend on K, so the cheapest lines for one K are enough for
// every K, and their cost is a polynomial. The weights at a vertex are linear in the costs, so
// they are polynomials too. Wherever they obey their inequalities, that cost is the bound.
namespace dapac {
namespace {

/// The coefficients, from the constant up.
using Polynomial = std::vector<Rational>;

Rational evaluated(const Polynomial& polynomial, std::size_t k) {
  Rational value;
  for (const auto& coefficient : polynomial | std::views::reverse) value = value * k + coefficient;
  return value;
}

/// A K from which on the polynomial is never negative: the first, up to `most`, at which its
/// Taylor series has no negative coefficient.
std::optional<std::size_t> never_negative_from(Polynomial series, std::size_t most) {
  for (std::size_t k = 0; k <= most; ++k) {
    if (std::ranges::min(series) >= 0) return k;
    // Horner's rule moves the series on by 1.
    for (std::size_t low = 0; low < series.size(); ++low) {
      for (auto power = series.size() - 1; power > low; --power) series[power - 1] += series[power];
    }
  }
  return std::nullopt;
}

DesignProblem with_values(DesignProblem problem, std::size_t k) {
  std::ranges::fill(problem.sizes, k);
  return problem;
}

struct VertexInK {
  Polynomial download;
  /// Each weight, and what each line costs above the weights that it guards.
  std::set<Polynomial> margins;
};

/// Nothing if the lines cost other than the weights add up to.
std::optional<VertexInK> vertex_in_k(const DesignProblem& problem, RateBound bound) {
  VertexInK vertex;
  std::vector<Polynomial> margins(bound.sets.size() + bound.lines.size());
  for (std::size_t power = 0; power < problem.sizes.size(); ++power) {
    Rational cost;
    for (std::size_t at = 0; at < bound.lines.size(); ++at) {
      auto& line = bound.lines[at];
      line.cost = std::ranges::count_if(members(line.servers), [&](ServerId server) {
        return members(line.unchecked_by(server, problem)).size() == power;
      });
      cost += bound.line_sizes[at] * Rational(line.cost);
    }
    weigh_again(problem, bound);
    if (cost != bound.download()) return std::nullopt;
    vertex.download.push_back(cost);
    auto margin = margins.begin();
    for (const auto& weight : bound.weights) (margin++)->push_back(weight);
    const auto guarded = bound.guarded_weights();
    for (std::size_t at = 0; at < guarded.size(); ++at) {
      (margin++)->push_back(Rational(bound.lines[at].cost) - guarded[at]);
    }
  }
  vertex.margins = {margins.begin(), margins.end()};
  return vertex;
}

std::string rate_for(const Polynomial& download) {
  const auto chunks = common_denominator(download);
  RowsByPower rows;
  for (std::size_t power = 0; power < download.size(); ++power) {
    if (download[power] != 0) {
      rows[power] = numerator(download[power] * Rational(chunks)).convert_to<std::size_t>();
    }
  }
  return rate_formula(chunks.convert_to<std::size_t>(), rows);
}

/// From the vertex that is best at this K.
std::optional<BoundFormula> formula_near(const DesignProblem& problem, std::size_t k) {
  const auto bound = find_bound(with_values(problem, k));
  const auto vertex = bound ? vertex_in_k(with_values(problem, k), *bound) : std::nullopt;
  if (!vertex) return std::nullopt;
  std::size_t from = 2;
  for (const auto& margin : vertex->margins) {
    const auto start = never_negative_from(margin, k);
    if (!start) return std::nullopt;
    from = std::max(from, *start);
  }
  // Below that, other weights may still prove the same bound.
  for (; from > 2; --from) {
    const auto below = find_bound(with_values(problem, from - 1));
    if (!below) return std::nullopt;
    if (below->download() != evaluated(vertex->download, from - 1)) break;
  }
  return BoundFormula{rate_for(vertex->download), from};
}

}  // namespace

std::optional<BoundFormula> find_formula(const DesignProblem& problem) {
  if (!problem.has_equal_sizes()) return std::nullopt;
  // The larger K is, the likelier its vertex stays the best, and the sooner the solver loses
  // precision.
  for (const auto k : std::to_array<std::size_t>({16, 64, 256, 1024, 4096})) {
    if (auto formula = formula_near(problem, k)) return formula;
  }
  return std::nullopt;
}

}  // namespace dapac
