#pragma once

#include "base/count_range.hpp"
#include "base/text/wording.hpp"
#include "simulator/runner/run.hpp"
#include "simulator/sweep/calculation.hpp"
#include "simulator/sweep/pricing.hpp"

namespace dapac {

struct SweepPlan {
  /// By N, and then by K.
  std::vector<Sizes> systems;
  std::vector<SchemeChoice> schemes;
  CountRange collusion{1, 1};
  std::size_t message_bytes = 0;
  std::uint64_t max_memory = 0;
  /// A scenario's own attributes, which are then the one system.
  std::optional<Attributes> own{};
  /// That scenario's, on which each scheme is priced.
  NetworkSettings network{};
  std::optional<Replicas> replicas{};
  Payload payload = Payload::real;
  bool formulas_only = false;

  [[nodiscard]] std::uint64_t point_count() const {
    return systems.size() * collusion.count() * schemes.size();
  }
};

struct Measurement {
  std::uint64_t message_bytes = 0;
  StepResult retrieval;
  std::uint64_t common_randomness_bytes = 0;
  WorstTheft theft;
  /// What failed, or differs from its formula.
  std::vector<std::string> mismatches;
  std::uint64_t checked_rows = 0;
  Fraction honest_leak{};
  Fraction cheater_leak{};
  /// The retrieval's rate leaves these out.
  std::uint64_t key_bytes = 0;
  Payload payload = Payload::real;
  /// Only in a sweep of a scenario.
  std::optional<Price> price{};
};

/// One scheme on one system, for one number of colluding servers.
struct SweepPoint {
  std::string scheme;
  std::size_t n = 0;
  /// 0 where the attributes differ in their `sizes`.
  std::size_t k = 0;
  Sizes sizes;
  std::size_t asked_collusion = 1;
  /// The scheme's own T.
  std::size_t collusion = 1;
  /// Whether its sweep runs nothing.
  bool formulas_only = false;
  std::optional<Calculation> calculated;
  /// A measured point is calculated too.
  std::optional<Measurement> measured;
  /// Why it lacks what the sweep was asked for.
  std::string skipped;
  /// The rate over `naive`'s, where both are measured or neither is.
  std::optional<Fraction> gain_over_naive;

  // These are for a calculated point, and take the measurement where there is one.
  [[nodiscard]] Fraction rate() const {
    return measured ? measured->retrieval.rate : calculated->formulas.rate;
  }
  [[nodiscard]] double download_bytes() const {
    return measured ? static_cast<double>(measured->retrieval.download_bytes)
                    : calculated->download_bytes;
  }
  [[nodiscard]] bool leaks() const {
    return measured ? measured->cheater_leak != Fraction() : calculated->leaks;
  }
  [[nodiscard]] bool withstands_too_few() const { return calculated->withstands < asked_collusion; }
};

/// K, or each attribute's number of values where they differ.
std::string sizes_text(const SweepPoint& point);

/// The runs of points that share a system and an asked T, and so differ only in their scheme.
std::vector<std::span<const SweepPoint>> comparisons_in(std::span<const SweepPoint> points);

/// Names each measured figure that differs from its calculation.
std::vector<std::string> compare_with_formulas(const Measurement& measured,
                                               const Calculation& calculated);

/// Visits each point, by system, then T, then scheme. Unless the plan is for formulas only, it
/// runs one real retrieval at each. Stops early if interrupted.
std::vector<SweepPoint> run_sweep(const SweepPlan& plan, const RunOptions& options);

/// Every built-in scheme, in the order in which a sweep shows them.
std::vector<SchemeChoice> schemes_swept_by_default();

}  // namespace dapac
