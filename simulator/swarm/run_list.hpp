#pragma once

#include <optional>
#include <vector>

#include "base/count_range.hpp"
#include "base/random.hpp"

namespace dapac {

/// A run's place in a list: by scenario, and then by seed.
enum class RunNumber : std::uint64_t {};

/// The runs of a swarm, or of one of its shards. Its size in memory does not depend on the seeds.
class RunList {
 public:
  /// One scenario's seeds: so many, from the first, and `step` apart.
  struct Seeds {
    Seed first{};
    std::uint64_t count = 0;
    std::uint64_t step = 1;

    /// With no range, a scenario runs once with its own seed.
    static Seeds of(std::optional<CountRange> range, Seed own) {
      return range ? Seeds{as<Seed>(range->least), range->count()} : Seeds{own, 1};
    }
  };

  RunList() = default;
  explicit RunList(std::vector<Seeds> by_scenario);

  [[nodiscard]] std::uint64_t size() const { return starts_.back(); }
  [[nodiscard]] const Seeds& seeds(std::size_t scenario) const { return seeds_[scenario]; }
  [[nodiscard]] std::size_t scenario_of(RunNumber number) const;
  [[nodiscard]] Seed seed_of(RunNumber number) const;
  /// Nothing if the list has no such run.
  [[nodiscard]] std::optional<RunNumber> number_of(std::size_t scenario, Seed seed) const;

 private:
  std::vector<Seeds> seeds_;
  /// The number of each scenario's first run, and then the size.
  std::vector<std::uint64_t> starts_{0};
};

}  // namespace dapac
