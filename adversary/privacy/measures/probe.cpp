#include "adversary/privacy/measures/probe.hpp"

#include <limits>

#include "adversary/privacy/measures/partition.hpp"
#include "protocol/query_builder.hpp"

namespace dapac {
namespace {

/// A false law survives each test on random coins with probability 3/4 or less, if quadratic.
constexpr int tests_of_a_law = 64;
constexpr int random_baselines = 4;
constexpr std::size_t most_cluster_size = 14;

/// Hands out chosen coins, and labels in place of indices so that each can be traced to its slot.
class ScriptedRandomness final : public UserRandomness {
 public:
  ScriptedRandomness(const Bits& coins, std::size_t chunk_count, std::size_t shift)
      : words_(coins.num_blocks()), chunk_count_(chunk_count), shift_(shift) {
    boost::to_block_range(coins, words_.begin());
  }

  Bits flip_coins(std::size_t count) override {
    // It takes the whole words that hold these coins. Past the last word, coins are 0.
    const auto word = [&](std::size_t number) {
      return words_.begin() + static_cast<std::ptrdiff_t>(std::min(number, words_.size()));
    };
    Bits drawn(word(used / 64), word((used + count + 63) / 64));
    drawn >>= used % 64;
    drawn.resize(count);
    used += count;
    return drawn;
  }

  ChunkIndex permute(Policy message, std::size_t slot) override {
    return as<ChunkIndex>(raw(message) * chunk_count_ + slot + shift_);
  }

  std::size_t used = 0;

 private:
  std::vector<std::uint64_t> words_;
  std::size_t chunk_count_;
  std::size_t shift_;
};

/// Runs the client for one user, and checks that coins change nothing but coefficients.
class Prober {
 public:
  Prober(const Scheme& scheme, const Client& client, Policy user)
      : scheme_(scheme), client_(client), user_(user) {
    const Bits none;
    ScriptedRandomness randomness(none, scheme.chunk_count(), 0);
    baseline = client(scheme, user, randomness);
    coin_count = randomness.used;
  }

  [[nodiscard]] RowsByServer run(const Bits& coins, std::size_t shift) const {
    ScriptedRandomness randomness(coins, scheme_.chunk_count(), shift);
    auto queries = client_(scheme_, user_, randomness);
    const auto alike = [&](const Row& one, const Row& other) {
      return one.type == other.type && one.coefficients.size() == other.coefficients.size() &&
             one.shift.has_value() == other.shift.has_value() &&
             one.stamp.has_value() == other.stamp.has_value() &&
             one.chunks.size() == other.chunks.size() && (shift != 0 || one.chunks == other.chunks);
    };
    const auto all_alike = [&](const Rows& one, const Rows& other) {
      return std::ranges::equal(one, other, alike);
    };
    if (randomness.used != coin_count || !std::ranges::equal(queries, baseline, all_alike)) {
      throw OutOfReach("the client's rows or chunk indices vary with its coins");
    }
    return queries;
  }

  [[nodiscard]] Bits coefficients(const Bits& coins, std::size_t shift = 0) const {
    Bits all;
    for (const auto& rows : run(coins, shift)) {
      for (const auto& row : rows) append_bits(all, drawn_bits(scheme_, row));
    }
    return all;
  }

  Bits random_coins() { return random_.bits(coin_count); }

  RowsByServer baseline;
  std::size_t coin_count = 0;

 private:
  const Scheme& scheme_;
  const Client& client_;
  Policy user_;
  Random random_{Key{}};
};

/// An index that follows its label comes from a permutation; one that stays is a constant.
std::vector<std::vector<IndexSource>> trace_indices(const Prober& prober, std::size_t chunk_count) {
  const auto shifted = prober.run(Bits(), 1);
  std::vector<std::vector<IndexSource>> sources(shifted.size());
  for (std::size_t server = 0; server < shifted.size(); ++server) {
    for (std::size_t row = 0; row < shifted[server].size(); ++row) {
      const auto& labels = prober.baseline[server][row].chunks;
      for (std::size_t at = 0; at < labels.size(); ++at) {
        const auto label = raw(labels[at]);
        const auto moved = raw(shifted[server][row].chunks[at]) - label;
        if (moved > 1) throw OutOfReach("the client computes with its permuted indices");
        sources[server].push_back(
            moved == 0 ? IndexSource{std::nullopt, label}
                       : IndexSource{as<Policy>(label / chunk_count), label % chunk_count});
      }
    }
  }
  return sources;
}

/// Adds to each coin's reach what it changes when it alone differs from `coins`.
void extend_reach(const Prober& prober, Bits coins, QueryLaw& law) {
  const auto before = prober.coefficients(coins);
  for (std::size_t coin = 0; coin < coins.size(); ++coin) {
    coins.flip(coin);
    for_each_one(prober.coefficients(coins) ^ before,
                 [&](std::size_t position) { law.reach[coin].push_back(position); });
    coins.flip(coin);
  }
}

/// A map f is affine exactly if f(a) + f(b) + f(0) = f(a + b) for all a and b. `offset` is f(0).
bool is_affine(Prober& prober, const Bits& offset) {
  for (int test = 0; test < tests_of_a_law; ++test) {
    const auto one = prober.random_coins();
    const auto other = prober.random_coins();
    const auto sum = prober.coefficients(one) ^ prober.coefficients(other) ^ offset;
    // Other permutations here show that the coefficients do not depend on them.
    if (sum != prober.coefficients(one ^ other, 1)) return false;
  }
  return true;
}

/// What an affine law gives for these coins.
Bits predict(const QueryLaw& law, const Bits& coins) {
  auto coefficients = law.offset;
  for_each_one(coins, [&](std::size_t coin) {
    for (const auto position : law.reach[coin]) coefficients.flip(position);
  });
  return coefficients;
}

/// Most coins do the same for every user. So this starts from another user's affine law, probes
/// only the blocks of coins that seem to differ, and tests the result as hard as `is_affine` would.
bool adapt_reach(Prober& prober, const QueryLaw& other, QueryLaw& law) {
  constexpr std::size_t block = 32;
  if (!other.affine || other.reach.size() != prober.coin_count ||
      other.offset.size() != law.offset.size()) {
    return false;
  }
  law.reach = other.reach;
  for (std::size_t first = 0; first < prober.coin_count; first += block) {
    const auto coins =
        Bits(prober.coin_count).set(first, std::min(block, prober.coin_count - first), true);
    if (prober.coefficients(coins) == predict(law, coins)) continue;
    for_each_one(coins, [&](std::size_t coin) {
      law.reach[coin].clear();
      for_each_one(prober.coefficients(Bits(prober.coin_count).set(coin)) ^ law.offset,
                   [&](std::size_t position) { law.reach[coin].push_back(position); });
    });
  }
  for (int test = 0; test < 3 * tests_of_a_law; ++test) {
    const auto coins = prober.random_coins();
    if (prober.coefficients(coins, test % 3 == 0 ? 1 : 0) != predict(law, coins)) return false;
  }
  return true;
}

std::uint32_t gather(const Bits& bits, const std::vector<std::size_t>& positions) {
  std::uint32_t packed = 0;
  for (std::size_t at = 0; at < positions.size(); ++at) {
    packed |= (bits[positions[at]] ? 1U : 0U) << at;
  }
  return packed;
}

void tabulate_clusters(Prober& prober, QueryLaw& law) {
  std::vector<std::size_t> cluster_of(law.offset.size());
  for (auto& positions : partition(law.offset.size(), law.reach)) {
    for (const auto position : positions) cluster_of[position] = law.clusters.size();
    law.clusters.push_back({std::move(positions), {}});
  }
  std::vector<std::vector<std::size_t>> coins_of(law.clusters.size());
  for (std::size_t coin = 0; coin < law.reach.size(); ++coin) {
    if (!law.reach[coin].empty()) coins_of[cluster_of[law.reach[coin][0]]].push_back(coin);
  }
  std::size_t widest = 0;
  for (std::size_t at = 0; at < coins_of.size(); ++at) {
    widest = std::max(widest, coins_of[at].size());
    if (std::max(widest, law.clusters[at].positions.size()) > most_cluster_size) {
      throw OutOfReach("too many of the client's coins act together to enumerate them");
    }
  }
  // Clusters share no coin, so one run tries the same fall in all of them.
  for (std::size_t fall = 0; fall < std::size_t{1} << widest; ++fall) {
    Bits coins(prober.coin_count);
    for (const auto& own : coins_of) {
      for (std::size_t at = 0; at < own.size(); ++at) coins[own[at]] = (fall >> at & 1U) != 0;
    }
    const auto seen = prober.coefficients(coins);
    for (std::size_t at = 0; at < coins_of.size(); ++at) {
      auto& cluster = law.clusters[at];
      // A cluster with fewer coins than the widest has all of its outcomes after the first falls.
      if (fall >> coins_of[at].size() == 0) {
        cluster.outcomes.push_back(gather(seen, cluster.positions));
      }
    }
  }
  for (int test = 0; test < tests_of_a_law; ++test) {
    const auto coins = prober.random_coins();
    const auto seen = prober.coefficients(coins, 1);
    for (std::size_t at = 0; at < coins_of.size(); ++at) {
      const auto& cluster = law.clusters[at];
      if (cluster.outcomes[gather(coins, coins_of[at])] != gather(seen, cluster.positions)) {
        throw OutOfReach("the client's coefficients follow no law that probing could find");
      }
    }
  }
}

}  // namespace

QueryLaw probe(const Scheme& scheme, const Client& client, Policy user, std::size_t most_runs,
               const QueryLaw* like) {
  const auto too_large = [] { return TooLarge("this system has too many queries to probe"); };
  const auto labels = scheme.shape().policy_count() * scheme.chunk_count();
  // `is_affine` runs the client three times for each test, and a label must fit a `ChunkIndex` even
  // when it is shifted by one.
  if (most_runs < 3 * tests_of_a_law || labels >= std::numeric_limits<std::uint16_t>::max()) {
    throw too_large();
  }
  Prober prober(scheme, client, user);
  const Bits zeros(prober.coin_count);
  QueryLaw law;
  law.rows = prober.baseline;
  law.index_sources = trace_indices(prober, scheme.chunk_count());
  law.offset = prober.coefficients(zeros);
  law.affine = like != nullptr && adapt_reach(prober, *like, law);
  if (law.affine) return law;
  law.affine = is_affine(prober, law.offset);
  if (prober.coin_count * (law.affine ? 1 : 4 * (2 + random_baselines)) > most_runs) {
    throw too_large();
  }
  law.reach.assign(prober.coin_count, {});
  extend_reach(prober, zeros, law);
  if (law.affine) return law;
  // What a coin changes now depends on the other coins, so it is tried against several falls of
  // them. `tabulate_clusters` tests that no dependence was missed.
  extend_reach(prober, ~zeros, law);
  for (int baseline = 0; baseline < random_baselines; ++baseline) {
    extend_reach(prober, prober.random_coins(), law);
  }
  tabulate_clusters(prober, law);
  return law;
}

void add_clusters(QueryLaw& law, const Scheme& scheme, const Client& client, Policy user) {
  if (!law.clusters.empty()) return;
  Prober prober(scheme, client, user);
  tabulate_clusters(prober, law);
}

}  // namespace dapac
