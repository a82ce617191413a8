#pragma once

#include "simulator/design/lines.hpp"
#include "simulator/design/solver.hpp"

namespace dapac {

/// A cheapest choice of lines, with the proof that none is cheaper.
struct RateBound {
  std::vector<ShareLine> lines;
  std::vector<ServerSet> sets;
  /// For each line, as a proportion of a message.
  std::vector<Rational> line_sizes;
  /// For each set: the solution of the dual programme.
  std::vector<Rational> weights;
  /// Where the solver found those, among the classes of lines and sets that are alike.
  Basis basis;

  /// In messages.
  [[nodiscard]] Rational download() const;
  [[nodiscard]] Rational rate() const { return 1 / download(); }
  /// For each line, the weights of the sets that it guards, added up.
  [[nodiscard]] std::vector<Rational> guarded_weights() const;
  /// Whether a whole message guards each set, no line guards more weight than it costs, and the
  /// lines cost just what the weights add up to. All of it is in exact numbers.
  [[nodiscard]] bool is_proved() const;
};

/// The places of some items, in classes that are alike.
using Classes = std::vector<std::vector<std::size_t>>;
/// Lines are alike if attributes with as many values can change places to make one of the other.
Classes classes_of_lines(const DesignProblem& problem, const std::vector<ShareLine>& lines);

/// A bound that `is_proved`. Nothing if the solver's precision did not suffice.
std::optional<RateBound> find_bound(const DesignProblem& problem);

/// Works out the weights anew from the lines' costs, at the same vertex. They may prove nothing.
void weigh_again(const DesignProblem& problem, RateBound& bound);

/// The least whole number that makes each of them whole.
Integer common_denominator(const std::vector<Rational>& fractions);

}  // namespace dapac
