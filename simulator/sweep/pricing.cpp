#include "simulator/sweep/pricing.hpp"

namespace dapac {

namespace {

/// A server's work depends on the user's coins. A long query has enough of them to be typical, and
/// short ones are repeated until they have too.
constexpr std::size_t enough_coefficients = 100'000;
constexpr std::size_t most_repeats = 400;

NetworkSettings without_faults(NetworkSettings network) {
  network.outages.clear();
  network.timeout.reset();
  for (auto& link : network.links) link.loss = link.duplicate = {};
  return network;
}

}  // namespace

std::optional<Price> price_of(Scenario retrieval, const NetworkSettings& network,
                              const RunOptions& options) {
  const auto load = retrieval.scheme.total_load();
  const auto repeats = std::clamp<std::size_t>(
      enough_coefficients / (load.coefficients + load.rows), 1, most_repeats);
  retrieval.payload = Payload::virtual_bytes;
  retrieval.network = without_faults(network);
  std::get<Retrieve>(retrieval.steps.at(0).action).repeats = repeats;
  const auto run = run_scenario(retrieval, {.seed = options.seed, .stop = options.stop});
  if (run.steps.empty()) return std::nullopt;

  const auto& step = run.steps.front();
  Price price{step.mean_response, std::nullopt, {}};
  double longest_seconds = 0;
  for (std::size_t server = 0; server < network.compute.size(); ++server) {
    auto seconds = step.load[server].busy.real() * seconds_in(step.elapsed);
    if (const auto uplink = network.links[server].uplink) {
      seconds = std::max(seconds, Fraction(step.servers[server].payload_bytes, *uplink).real());
    }
    if (seconds <= longest_seconds) continue;
    longest_seconds = seconds;
    price.capacity = static_cast<double>(repeats) / seconds;
    price.busiest_server = retrieval.attributes[server].name;
  }
  return price;
}

}  // namespace dapac
