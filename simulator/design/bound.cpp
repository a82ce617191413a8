#include "simulator/design/bound.hpp"

#include <cmath>
#include <map>

namespace dapac {
namespace {

using Matrix = std::vector<std::vector<Rational>>;

/// Solves square equations, each of which ends with its right-hand side.
std::optional<std::vector<Rational>> solve_exactly(Matrix rows) {
  for (std::size_t at = 0; at < rows.size(); ++at) {
    auto pivot = at;
    while (pivot < rows.size() && rows[pivot][at] == 0) ++pivot;
    if (pivot == rows.size()) return std::nullopt;
    std::swap(rows[at], rows[pivot]);
    for (std::size_t other = 0; other < rows.size(); ++other) {
      if (other == at || rows[other][at] == 0) continue;
      const auto factor = rows[other][at] / rows[at][at];
      for (auto column = at; column <= rows.size(); ++column) {
        if (rows[at][column] != 0) rows[other][column] -= factor * rows[at][column];
      }
    }
  }
  return transformed(std::views::iota(std::size_t{0}, rows.size()),
                     [&](std::size_t at) { return rows[at].back() / rows[at][at]; });
}

/// Whole numbers add up much faster than fractions do.
std::vector<Integer> times(const std::vector<Rational>& fractions, const Integer& multiple) {
  return transformed(fractions, [&](const Rational& one) -> Integer {
    return numerator(one) * (multiple / denominator(one));
  });
}

Classes classes_of(const auto& items, const auto& key_of) {
  std::map<decltype(key_of(items[0])), std::size_t> numbers;
  Classes classes;
  for (std::size_t at = 0; at < items.size(); ++at) {
    const auto [known, is_new] = numbers.try_emplace(key_of(items[at]), classes.size());
    if (is_new) classes.emplace_back();
    classes[known->second].push_back(at);
  }
  return classes;
}

auto sizes_in(const DesignProblem& problem, ServerSet set) {
  auto sizes = transformed(members(set), [&](ServerId server) {
    return contains(problem.public_attributes, server) ? 1 : problem.sizes[raw(server)];
  });
  std::ranges::sort(sizes);
  return sizes;
}

/// Attributes with as many values can change places, so some cheapest solution treats them alike.
/// This programme has one size for each class of such lines, and one constraint for each class of
/// sets. With equal K, that leaves N constraints out of 2^N − 1.
class SymmetricProgramme {
 public:
  SymmetricProgramme(const DesignProblem& problem, const RateBound& bound) {
    sets_ = classes_of(bound.sets, [&](ServerSet set) { return sizes_in(problem, set); });
    lines_ = classes_of_lines(problem, bound.lines);
    for (const auto& alike : lines_) costs_.push_back(bound.lines[alike[0]].cost * alike.size());
    for (const auto& sets : sets_) {
      guards_.push_back(transformed(lines_, [&](const std::vector<std::size_t>& alike) {
        return std::ranges::count_if(
            alike, [&](std::size_t line) { return bound.lines[line].guards(bound.sets[sets[0]]); });
      }));
    }
  }

  /// With costs in multiples of `unit`, and none above `most_units`.
  [[nodiscard]] Programme in_floating_point(double unit, double most_units) const {
    return {transformed(costs_,
                        [&](const Integer& cost) {
                          return std::min(cost.convert_to<double>() / unit, most_units);
                        }),
            transformed(guards_, [](const auto& counts) {
              return Programme::Constraint{{counts.begin(), counts.end()}};
            })};
  }

  /// Sets the bound's sizes and weights to the exact ones of a vertex, if it is one.
  bool spell_out(const Basis& basis, RateBound& bound) const {
    const auto count = basis.sizes.size();
    if (count != basis.constraints.size()) return false;
    Matrix primal(count, std::vector<Rational>(count + 1, 1));
    auto dual = primal;
    for (std::size_t row = 0; row < count; ++row) {
      for (std::size_t column = 0; column < count; ++column) {
        primal[row][column] = dual[column][row] =
            guards_[basis.constraints[row]][basis.sizes[column]];
      }
      dual[row].back() = Rational(costs_[basis.sizes[row]]);
    }
    const auto sizes = solve_exactly(primal);
    const auto weights = solve_exactly(dual);
    if (!sizes || !weights) return false;
    bound.basis = basis;
    bound.line_sizes.assign(bound.lines.size(), 0);
    bound.weights.assign(bound.sets.size(), 0);
    for (std::size_t at = 0; at < count; ++at) {
      for (const auto line : lines_[basis.sizes[at]]) bound.line_sizes[line] = (*sizes)[at];
      const auto& alike = sets_[basis.constraints[at]];
      for (const auto set : alike) bound.weights[set] = (*weights)[at] / alike.size();
    }
    return true;
  }

 private:
  Classes sets_;
  Classes lines_;
  std::vector<Integer> costs_;
  /// For one set of each class, how many lines of each class guard it.
  std::vector<std::vector<std::ptrdiff_t>> guards_;
};

}  // namespace

Classes classes_of_lines(const DesignProblem& problem, const std::vector<ShareLine>& lines) {
  return classes_of(lines, [&](const ShareLine& line) {
    return std::pair(sizes_in(problem, line.servers), sizes_in(problem, line.depends_on));
  });
}

Integer common_denominator(const std::vector<Rational>& fractions) {
  Integer multiple = 1;
  for (const auto& one : fractions) multiple = lcm(multiple, Integer(denominator(one)));
  return multiple;
}

Rational RateBound::download() const { return std::reduce(weights.begin(), weights.end()); }

std::vector<Rational> RateBound::guarded_weights() const {
  const auto multiple = common_denominator(weights);
  const auto whole = times(weights, multiple);
  return transformed(lines, [&](const ShareLine& line) {
    Integer sum;
    for (std::size_t set = 0; set < sets.size(); ++set) {
      if (line.guards(sets[set])) sum += whole[set];
    }
    return Rational(sum) / Rational(multiple);
  });
}

bool RateBound::is_proved() const {
  const auto is_negative = [](const Rational& one) { return one.sign() < 0; };
  if (std::ranges::any_of(line_sizes, is_negative) || std::ranges::any_of(weights, is_negative)) {
    return false;
  }
  const auto message = common_denominator(line_sizes);
  const auto copies = times(line_sizes, message);
  const auto guarded = guarded_weights();
  std::vector<Integer> guarding(sets.size());
  Integer cost;
  for (std::size_t line = 0; line < lines.size(); ++line) {
    if (guarded[line] > Rational(lines[line].cost)) return false;
    if (copies[line] == 0) continue;
    cost += copies[line] * lines[line].cost;
    for (std::size_t set = 0; set < sets.size(); ++set) {
      if (lines[line].guards(sets[set])) guarding[set] += copies[line];
    }
  }
  return std::ranges::min(guarding) >= message && Rational(cost) == download() * Rational(message);
}

void weigh_again(const DesignProblem& problem, RateBound& bound) {
  // The vertex was solved before, and whether it can be does not depend on the costs.
  if (!SymmetricProgramme(problem, bound).spell_out(Basis(bound.basis), bound)) {
    throw std::logic_error("a bound's basis is no vertex");
  }
}

std::optional<RateBound> find_bound(const DesignProblem& problem) {
  RateBound bound{every_line(problem), every_set(problem), {}, {}, {}};
  const SymmetricProgramme programme(problem, bound);
  const auto proves = [&](double unit, double most_units, Scaling scaling) {
    const auto basis = propose_basis(programme.in_floating_point(unit, most_units), scaling);
    return basis && programme.spell_out(*basis, bound) && bound.is_proved();
  };
  // The solver's tolerances are absolute, so very large costs may need another unit.
  constexpr std::array units{1.0, 1e3, 1e6, 1e9, 1e12, 1e15};
  for (const auto unit : units) {
    if (proves(unit, HUGE_VAL, Scaling::none)) return bound;
  }
  // Costs that lie far apart drown the small ones. A line that costs more than a whole scheme is
  // of no use, however much more, so the solver may be told less.
  for (const auto unit : units) {
    for (const auto most_units : {1e4, 1e7, 1e10, HUGE_VAL}) {
      if (proves(unit, most_units, Scaling::by_the_solver) ||
          proves(unit, most_units, Scaling::none)) {
        return bound;
      }
    }
  }
  return std::nullopt;
}

}  // namespace dapac
