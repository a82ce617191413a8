#include "adversary/privacy/measures/client_check.hpp"

#include <cmath>

#include "protocol/query_builder.hpp"

namespace dapac {

namespace {

/// A fair bit stays the same through these with the probability 2^−55.
constexpr std::size_t checked_retrievals = 56;
/// Fair coins stray so many standard deviations with a probability under 10^−15.
constexpr double most_deviations = 8;
/// Beyond this, in coefficients, so many retrievals would take several seconds.
constexpr std::size_t most_checked_work = 8'000'000;
constexpr std::size_t work_per_checked_row = 64;

/// Fair coins. It does not shuffle, which would take far longer.
class CoinsOnly final : public UserRandomness {
 public:
  explicit CoinsOnly(Seed seed) : random_(seeded_key(seed, "checked coins")) {}

  Bits flip_coins(std::size_t count) override { return random_.bits(count); }
  ChunkIndex permute(Policy /*message*/, std::size_t slot) override { return as<ChunkIndex>(slot); }

 private:
  Random random_;
};

bool repeats_a_word(const Rows& rows) {
  std::vector<std::uint64_t> words;
  for (const auto& row : rows) {
    const auto whole_words = words.size() + row.coefficients.size() / Bits::bits_per_block;
    boost::to_block_range(row.coefficients, std::back_inserter(words));
    words.resize(whole_words);
  }
  std::ranges::sort(words);
  return std::ranges::adjacent_find(words) != words.end();
}

/// What one server's drawn bits have been, over several retrievals of one user.
struct BitTally {
  std::vector<Bits> first;
  std::vector<Bits> varied;
  double bits = 0;
  double ones = 0;

  void add(const Scheme& scheme, const Rows& rows) {
    for (std::size_t at = 0; at < rows.size(); ++at) {
      const auto drawn = drawn_bits(scheme, rows[at]);
      if (at == first.size()) varied.emplace_back(first.emplace_back(drawn).size());
      varied[at] |= drawn ^ first[at];
      bits += static_cast<double>(drawn.size());
      ones += static_cast<double>(drawn.count());
    }
  }
  [[nodiscard]] bool is_biased() const {
    return std::abs(ones - bits / 2) > most_deviations * std::sqrt(bits) / 2;
  }
};

/// A row whose `ask` has no r is meant to be the same each time.
RowsByServer without_fixed_rows(const Scheme& scheme, RowsByServer queries) {
  for (const auto server : scheme.shape().servers()) {
    std::erase_if(queries[raw(server)], [&](const Row& row) {
      if (row.stamp) return false;
      const auto& group = scheme.group_of(row.type);
      return !group.ask.empty() && group.asks[group.ask_of(server, row.part)].randoms.none();
    });
  }
  return queries;
}

}  // namespace

std::optional<ClientFault> check_client(const Scheme& scheme, const Client& client, Seed seed) {
  const auto& shape = scheme.shape();
  CoinsOnly coins(seed);
  const auto queries_of = [&](Policy user) {
    return without_fixed_rows(scheme, client(scheme, user, coins));
  };
  const auto last = as<Policy>(shape.policy_count() - 1);
  const auto queries = queries_of(last);
  const auto load = scheme.total_load();
  const bool is_cheap = load.coefficients + work_per_checked_row * load.rows <= most_checked_work;
  std::vector<BitTally> tallies(shape.attribute_count());
  for (std::size_t done = 0; done < (is_cheap ? checked_retrievals : 1); ++done) {
    const auto again = queries_of(last);
    for (const auto server : shape.servers()) tallies[raw(server)].add(scheme, again[raw(server)]);
  }
  for (const auto server : shape.servers()) {
    const auto& rows = queries[raw(server)];
    const auto& tally = tallies[raw(server)];
    if (repeats_a_word(rows)) return {{server, "64 coefficients come twice"}};
    if (tally.is_biased()) return {{server, "the coins are biased"}};
    if (is_cheap && !std::ranges::all_of(tally.varied, &Bits::all)) {
      return {{server, "a coin always falls the same way"}};
    }
    const auto stranger = shape.first_like(last, scheme.known_to(only(server)));
    if (is_cheap &&
        !std::ranges::equal(rows, queries_of(stranger)[raw(server)], {}, &Row::type, &Row::type)) {
      return {{server, "the rows' order depends on hidden attributes"}};
    }
  }
  return std::nullopt;
}

}  // namespace dapac
