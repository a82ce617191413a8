#include "adversary/privacy/measures/enumeration.hpp"

#include <cmath>
#include <numeric>

#include "adversary/privacy/measures/partition.hpp"

namespace dapac {
namespace {

constexpr std::size_t most_block_bits = 16;

/// The probability of each value of a block. They are multiples of a power of two, so exact.
using Distribution = std::map<std::uint32_t, double>;
/// For each value that a block can take, its probability for each user.
using Likelihoods = std::vector<std::vector<double>>;

/// Coefficients of the view that are independent of all others, for every user.
struct Blocks {
  std::size_t count = 0;
  std::vector<std::size_t> block_of;
  std::vector<std::size_t> bit_of;
};

std::vector<std::size_t> watched_places(const WatchedLaw& user, const CoinCluster& cluster) {
  std::vector<std::size_t> places;
  for (const auto position : cluster.positions) {
    if (const auto place = user.place[position]) places.push_back(*place);
  }
  return places;
}

Blocks find_blocks(std::span<const WatchedLaw> users, std::size_t view_bits) {
  std::vector<std::vector<std::size_t>> together;
  for (const auto& user : users) {
    for (const auto& cluster : user.law->clusters) {
      together.push_back(watched_places(user, cluster));
    }
  }
  Blocks blocks{0, std::vector<std::size_t>(view_bits), std::vector<std::size_t>(view_bits)};
  for (const auto& places : partition(view_bits, together)) {
    if (places.size() > most_block_bits) throw OutOfReach("too many coefficients act together");
    for (std::size_t bit = 0; bit < places.size(); ++bit) {
      blocks.block_of[places[bit]] = blocks.count;
      blocks.bit_of[places[bit]] = bit;
    }
    ++blocks.count;
  }
  return blocks;
}

std::vector<Distribution> distributions(const WatchedLaw& user, const Blocks& blocks) {
  std::vector<Distribution> by_block(blocks.count, Distribution{{0, 1.0}});
  for (const auto& cluster : user.law->clusters) {
    const auto places = watched_places(user, cluster);
    if (places.empty()) continue;
    auto& block = by_block[blocks.block_of[places[0]]];
    // One user's clusters share no coin and no coefficient, so their probabilities multiply.
    Distribution extended;
    for (const auto outcome : cluster.outcomes) {
      std::uint32_t seen = 0;
      for (std::size_t at = 0; at < cluster.positions.size(); ++at) {
        const auto place = user.place[cluster.positions[at]];
        if (place) seen |= (outcome >> at & 1U) << blocks.bit_of[*place];
      }
      for (const auto& [value, probability] : block) {
        extended[value | seen] += probability / static_cast<double>(cluster.outcomes.size());
      }
    }
    block = std::move(extended);
  }
  return by_block;
}

/// Walks the blocks depth first. `joint` holds P(user, the blocks so far) at each depth.
void sum_over(std::span<const Likelihoods> blocks, std::span<std::vector<double>> joint,
              Uncertainty& uncertainty) {
  const auto& so_far = joint.front();
  const auto possible = std::ranges::count_if(so_far, [](double mass) { return mass > 0; });
  // Once a single user is left, the remaining blocks can change neither the entropy nor the guess.
  if (blocks.empty() || possible <= 1) {
    const auto total = std::accumulate(so_far.begin(), so_far.end(), 0.0);
    for (const auto mass : so_far) {
      if (mass > 0) uncertainty.entropy_bits -= mass * std::log2(mass / total);
    }
    uncertainty.best_guess += std::ranges::max(so_far);
    return;
  }
  for (const auto& likelihood : blocks.front()) {
    std::ranges::transform(so_far, likelihood, joint[1].begin(), std::multiplies{});
    sum_over(blocks.subspan(1), joint.subspan(1), uncertainty);
  }
}

}  // namespace

Uncertainty uncertainty_by_enumeration(std::span<const WatchedLaw> users, std::size_t view_bits,
                                       double most_terms) {
  const auto blocks = find_blocks(users, view_bits);
  std::vector<std::map<std::uint32_t, std::vector<double>>> tables(blocks.count);
  for (std::size_t user = 0; user < users.size(); ++user) {
    const auto by_block = distributions(users[user], blocks);
    for (std::size_t block = 0; block < blocks.count; ++block) {
      for (const auto& [value, probability] : by_block[block]) {
        tables[block].try_emplace(value, users.size()).first->second[user] = probability;
      }
    }
  }

  std::vector<Likelihoods> telling;
  auto terms = static_cast<double>(users.size());
  for (const auto& table : tables) {
    // Values with equal odds between the users are one observation.
    std::map<std::vector<double>, double> weight_by_odds;
    for (auto [value, odds] : table) {
      const auto weight = std::ranges::max(odds);
      for (auto& mass : odds) mass /= weight;
      weight_by_odds[odds] += weight;
    }
    // Such a block has the same distribution for every user, and so tells nothing.
    if (weight_by_odds.size() == 1) continue;
    auto& likelihoods = telling.emplace_back();
    for (const auto& [odds, weight] : weight_by_odds) {
      for (auto& mass : likelihoods.emplace_back(odds)) mass *= weight;
    }
    terms *= static_cast<double>(likelihoods.size());
  }
  if (terms > most_terms) throw OutOfReach("the client's coins have too many falls to enumerate");

  const auto count = static_cast<double>(users.size());
  if (telling.empty()) return {std::log2(count), 1 / count};

  std::vector joint(telling.size() + 1, std::vector(users.size(), 1 / count));
  Uncertainty uncertainty;
  sum_over(telling, joint, uncertainty);
  return uncertainty;
}

std::vector<std::size_t> number_distributions(std::span<const WatchedLaw> users,
                                              std::size_t view_bits) {
  // The blocks are independent, so two views are alike if each of their blocks is.
  const auto blocks = find_blocks(users, view_bits);
  std::map<std::vector<Distribution>, std::size_t> numbers;
  return transformed(users, [&](const WatchedLaw& user) {
    return numbers.try_emplace(distributions(user, blocks), numbers.size()).first->second;
  });
}

}  // namespace dapac
