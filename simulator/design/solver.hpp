#pragma once

#include <cstdint>
#include <optional>
#include <vector>

// The only user of lp_solve. It works in floating point, so what it says is only a proposal.
namespace dapac {

/// Minimise the cost of sizes x ≥ 0, such that each constraint's sum reaches `need`.
struct Programme {
  struct Constraint {
    /// One for each size.
    std::vector<double> factors;
    /// Whether the sum may not pass `need` either.
    bool is_equation = false;
  };

  std::vector<double> costs;
  std::vector<Constraint> constraints;
  double need = 1;
};

/// A vertex: the sizes that may be above 0, and as many constraints that they meet exactly.
struct Basis {
  std::vector<std::size_t> sizes;
  std::vector<std::size_t> constraints;
};

enum class Scaling : std::uint8_t { none, by_the_solver };

std::optional<Basis> propose_basis(const Programme& programme, Scaling scaling);

/// The first solution in whole numbers that a search of so many steps finds.
std::optional<std::vector<std::size_t>> propose_whole_sizes(const Programme& programme,
                                                            std::int64_t most_steps);

}  // namespace dapac
