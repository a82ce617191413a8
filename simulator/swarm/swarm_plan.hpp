#pragma once

#include <map>

#include "simulator/scenario/outline.hpp"
#include "simulator/swarm/run_list.hpp"

namespace dapac {

constexpr std::uint64_t max_seeds = 1'000'000'000'000;
constexpr std::uint64_t max_shards = 1'000'000;

struct Shard {
  /// From 1.
  std::uint64_t number = 1;
  std::uint64_t count = 1;

  bool operator==(const Shard&) const = default;
  [[nodiscard]] std::string text() const {
    return std::to_string(number) + "/" + std::to_string(count);
  }
};

/// A digest of each part of what decides one scenario's results, by that part's name in words.
/// A part that is an option has that option's name.
using ScenarioParts = std::map<std::string, std::string>;

/// What `dapac run` was asked to do. A resume file holds it, and so a merge needs nothing else.
struct SwarmPlan {
  std::vector<ScenarioOutline> outlines;
  /// How each scenario is named on a command line.
  std::vector<std::string> origins;
  /// For each scenario. They take time to work out, so only shards and resume files have them.
  std::vector<ScenarioParts> parts;
  std::vector<std::string> overrides;
  std::optional<CountRange> seeds;
  bool strict = false;
  bool fail_fast = false;
  Shard shard{};

  /// Whether one that was read from a file can be used.
  [[nodiscard]] bool is_sound() const;
  [[nodiscard]] bool has_seed(Seed seed) const;
  /// The names by which records know the scenarios.
  [[nodiscard]] std::vector<std::string> digests() const;
  [[nodiscard]] RunList all_runs() const;
};

/// Deals a scenario's seeds out to the shards in turn. The shard that gets seed 0 follows from the
/// scenario's content, which spreads out many scenarios that have one seed each.
class ShardRule {
 public:
  explicit ShardRule(const SwarmPlan& plan);

  /// The shard's number.
  [[nodiscard]] std::uint64_t shard_of(std::size_t scenario, Seed seed) const {
    return (raw(seed) % count_ + offsets_[scenario]) % count_ + 1;
  }
  [[nodiscard]] RunList runs_of(std::uint64_t shard) const;

 private:
  RunList all_runs_;
  std::uint64_t count_;
  std::vector<std::uint64_t> offsets_;
};

/// A short name for some bytes, such as a job or a file that it reads.
std::string digest_of(std::string_view bytes);
/// The digest of its content, which it reads a block at a time.
std::string digest_of_file(const NamedFile& file);

std::vector<std::string> differing_parts(const ScenarioParts& one, const ScenarioParts& other);
/// What keeps two plans from being shards of one swarm, in words. Names and order do not count.
std::vector<std::string> differences_between(const SwarmPlan& one, const SwarmPlan& other);

}  // namespace dapac
