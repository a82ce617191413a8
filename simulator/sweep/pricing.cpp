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

std::optional<StepResult> step_of(const Scenario& retrieval, const RunOptions& options) {
  auto run = run_scenario(retrieval, {.seed = options.seed, .stop = options.stop});
  return run.steps.empty() ? std::nullopt : std::optional(std::move(run.steps.front()));
}

/// Each has one machine for each server, and every replica's machine is in one of them.
auto sets_of_machines(const NetworkSettings& network) {
  std::vector<decltype(network.compute)> sets;
  for (std::size_t replica = 0; replica < max_replicas && !network.compute.empty(); ++replica) {
    auto set = transformed(network.compute, [&](const std::vector<ComputeSettings>& machines) {
      return std::vector{machines[replica < machines.size() ? replica : 0]};
    });
    if (!index_of(sets, set)) sets.push_back(std::move(set));
  }
  return sets;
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
  const auto step = step_of(retrieval, options);
  if (!step) return std::nullopt;

  Price price{step->mean_response, std::nullopt, {}};
  const auto replicas = retrieval.replicas;
  double longest_seconds = 0;
  // Routes are random, so each replica gets an even share, and the slowest sets the limit.
  const auto weigh = [&](const StepResult& alone, std::size_t server) {
    auto seconds = alone.load[server].busy.real() * seconds_in(alone.elapsed);
    if (const auto uplink = network.links[server].uplink) {
      seconds = std::max(seconds, Fraction(alone.servers[server].payload_bytes, *uplink).real());
    }
    const auto count = replicas.count(as<ServerId>(server));
    seconds /= static_cast<double>(count);
    if (seconds <= longest_seconds) return;
    longest_seconds = seconds;
    price.capacity = static_cast<double>(repeats) / seconds;
    price.busiest_server = retrieval.attributes[server].name;
    price.its_replicas = count;
  };
  // A replica is timed on all the queries, since chance might give it none.
  retrieval.replicas = Replicas(retrieval.attributes.size());
  for (auto& machines : sets_of_machines(network)) {
    retrieval.network.compute = std::move(machines);
    const auto alone = replicas.need_routes() ? step_of(retrieval, options) : step;
    if (!alone) return std::nullopt;
    for (std::size_t server = 0; server < network.compute.size(); ++server) weigh(*alone, server);
  }
  return price;
}

}  // namespace dapac
