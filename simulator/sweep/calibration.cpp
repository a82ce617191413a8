#include "simulator/sweep/calibration.hpp"

#include "protocol/exchange.hpp"
#include "protocol/server.hpp"

namespace dapac {

namespace {

constexpr auto time_for_a_measurement = std::chrono::milliseconds(250);
constexpr std::size_t fewest_rounds = 3;
constexpr std::size_t retrievals_in_a_round = 4;
constexpr std::size_t short_chunk_bytes = 16;
/// Larger than a processor's cache, as real documents are.
constexpr std::size_t long_database_bytes = std::size_t{256} << 20;
constexpr std::size_t most_timed_policies = 700;

}  // namespace

ServerTime time_servers(const Scheme& scheme, std::size_t chunk_bytes, bool without_rows) {
  using Clock = std::chrono::steady_clock;
  const auto database =
      Database::random(scheme, chunk_bytes * scheme.chunk_count(), seeded_key(Seed{}, "messages"));
  const Deployment deployment(scheme, database, {}, Seed{});
  std::vector<ServerLog> logs(scheme.shape().attribute_count());
  std::vector<Server> servers;
  for (const auto id : scheme.shape().servers()) {
    servers.emplace_back(deployment, id, logs[raw(id)]);
  }
  Random random(seeded_key(Seed{}, "timed users"));

  std::vector<ServerTime> rounds;
  for (const auto began = Clock::now();
       rounds.size() < fewest_rounds || Clock::now() - began < time_for_a_measurement;) {
    auto& round = rounds.emplace_back();
    for (std::size_t done = 0; done < retrievals_in_a_round; ++done) {
      const auto policy = as<Policy>(random.below(scheme.shape().policy_count()));
      auto wallet = enrol(scheme.shape(), deployment.issuers, as<Holder>(random.word()), policy);
      FairRandomness coins(scheme, random);
      auto rows =
          without_rows ? RowsByServer(servers.size()) : build_queries(scheme, policy, coins);
      for (const auto& exchange : seal_all(scheme, wallet, std::move(rows))) {
        const auto start = Clock::now();
        const auto terms = servers[raw(exchange.server)].serve(*exchange.frame).terms;
        round.seconds +=
            std::chrono::duration<double>(Clock::now() - start).count() / retrievals_in_a_round;
        round.queries += 1.0 / retrievals_in_a_round;
        round.terms += static_cast<double>(terms) / retrievals_in_a_round;
      }
    }
  }
  std::ranges::sort(rounds, {},
                    [](const ServerTime& one) { return one.seconds / (one.terms + one.queries); });
  return rounds[rounds.size() / 2];
}

ComputeSettings calibrate(const Scheme& scheme) {
  const auto empty = time_servers(scheme, short_chunk_bytes, true);
  const auto per_query = empty.seconds / empty.queries;
  const auto per_term_at = [&](std::size_t chunk_bytes) {
    const auto time = time_servers(scheme, chunk_bytes);
    return std::max(time.seconds - per_query * time.queries, 0.0) / time.terms;
  };
  // A term's time is a straight line in its length, and two lengths give the line.
  const auto long_chunk_bytes =
      std::max(long_database_bytes / scheme.shape().policy_count() / scheme.chunk_count(),
               4 * short_chunk_bytes);
  const auto of_short = per_term_at(short_chunk_bytes);
  const auto per_byte = std::max(per_term_at(long_chunk_bytes) - of_short, 1e-9) /
                        static_cast<double>(long_chunk_bytes - short_chunk_bytes);
  const auto nanos = [](double seconds) {
    return std::chrono::round<std::chrono::nanoseconds>(
        std::chrono::duration<double>(std::max(seconds, 0.0)));
  };
  return {static_cast<std::uint64_t>(std::clamp(1 / per_byte, 1.0, 1e12)),
          nanos(of_short - per_byte * short_chunk_bytes), nanos(per_query)};
}

Scheme scheme_to_time(const SchemeChoice& choice) {
  const auto attributes = choice.file() ? choice.file()->attributes.size() : 4;
  std::vector<std::size_t> sizes(attributes, 2);
  while (std::pow(static_cast<double>(sizes[0] + 1), static_cast<double>(attributes)) <=
         most_timed_policies) {
    sizes.assign(attributes, sizes[0] + 1);
  }
  const Shape shape(sizes);
  return {choice.describe(shape.sizes(), choice.collusion(attributes, 1)), shape};
}

}  // namespace dapac
