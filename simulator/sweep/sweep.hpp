#pragma once

#include "base/bounds.hpp"
#include "base/text/wording.hpp"
#include "simulator/runner/run.hpp"
#include "simulator/scenario/formulas.hpp"
#include "simulator/sweep/pricing.hpp"

namespace dapac {

struct SweepPlan {
  Bounds attributes;
  Bounds values;
  std::vector<SchemeChoice> schemes;
  std::size_t collusion = 1;
  std::size_t message_bytes = 0;
  std::uint64_t max_memory = 0;
  /// A scenario's own attributes, which replace the numbered ones. Both ranges then hold one value.
  std::optional<Attributes> own{};
  /// That scenario's, on which each scheme is priced.
  NetworkSettings network{};
  Payload payload = Payload::real;

  [[nodiscard]] std::uint64_t point_count() const {
    return attributes.count() * values.count() * schemes.size();
  }
};

/// What a scheme needs beyond the paper's model. Only schemes with the same conditions are rivals.
struct Conditions {
  /// By name.
  std::vector<std::string> public_attributes{};
  bool has_locks = false;
  bool reads_all = false;
  // NOLINTNEXTLINE(readability-implicit-bool-conversion): it is in what the compiler writes.
  auto operator<=>(const Conditions&) const = default;
};

struct Measurement {
  std::uint64_t message_bytes = 0;
  StepResult retrieval;
  std::uint64_t common_randomness_bytes = 0;
  WorstTheft theft;
  std::optional<Formulas> formulas;
  /// The measured rate over `naive`'s, where the sweep has both.
  std::optional<Fraction> gain_over_naive;
  /// What failed, or differs from its formula.
  std::vector<std::string> mismatches;
  std::uint64_t checked_rows = 0;
  Fraction honest_leak{};
  Fraction cheater_leak{};
  /// The retrieval's rate leaves these out.
  std::uint64_t key_bytes = 0;
  Conditions conditions{};
  ServerSet public_attributes{};
  ServerSet readers_of_all{};
  std::vector<std::string> reader_names{};
  /// How many servers may collude and learn nothing. Public attributes can leave a group nothing to
  /// learn.
  std::size_t withstands = 0;
  Payload payload = Payload::real;
  /// Only in a sweep of a scenario.
  std::optional<Price> price{};
};

struct SweepPoint {
  std::string scheme;

  std::size_t n = 0;
  /// 0 where the attributes differ in their `sizes`.
  std::size_t k = 0;
  std::vector<std::size_t> sizes;
  std::size_t collusion = 1;
  std::optional<Measurement> measured;
  /// Why there is no measurement.
  std::string skipped;
};

/// K, or each attribute's number of values where they differ.
std::string sizes_text(const SweepPoint& point);

/// Names each measured figure that differs from its formula.
std::vector<std::string> compare_with_formulas(const Measurement& measured);

/// The best schemes of one kind. The last two are null if the sweep cannot tell.
struct Advice {
  const SweepPoint* least_download = nullptr;
  const SweepPoint* quickest = nullptr;
  const SweepPoint* most_capacity = nullptr;
};

/// For each set of conditions, the best among the points that leak nothing and withstand so many
/// colluding servers. The points are of one system.
std::map<Conditions, Advice> best_safe(std::span<const SweepPoint> points, std::size_t collusion);

/// Runs one real retrieval at each point, by N, then K, then scheme. Stops early if interrupted.
std::vector<SweepPoint> run_sweep(const SweepPlan& plan, const RunOptions& options);

}  // namespace dapac
