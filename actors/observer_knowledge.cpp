#include "actors/observer_knowledge.hpp"
#include "protocol/query_costs.hpp"

namespace dapac {

namespace {

double micros_per_byte(std::optional<std::uint64_t> bytes_per_second) {
  return bytes_per_second ? std::micro::den / static_cast<double>(*bytes_per_second) : 0;
}

double in_micros(std::chrono::nanoseconds time) { return static_cast<double>(time.count()) / 1000; }

Speeds speeds_of(const NetworkSettings& network, const Scheme& scheme, double chunk_bytes) {
  Speeds speeds;
  const auto if_unpadded = [&](double per_byte) { return network.pads_queries ? 0 : per_byte; };
  speeds.per_uplink_byte = if_unpadded(micros_per_byte(network.user_uplink));
  double on_own_lines = 0;
  for (const auto server : scheme.shape().servers()) {
    const auto& link = network.links[raw(server)];
    // It takes all replicas for as fast as the first.
    const auto machine =
        network.compute.empty() ? ComputeSettings() : network.compute[raw(server)][0];
    const auto per_term =
        in_micros(machine.per_term) + chunk_bytes * micros_per_byte(machine.speed);
    const auto dearest = per_term * static_cast<double>(dearest_terms(scheme, server));
    const auto fixed_work = in_micros(machine.per_query) + (machine.is_constant_time ? dearest : 0);
    const auto reply_bytes = static_cast<double>(scheme.load(server).rows) * chunk_bytes;
    const auto query_bytes = static_cast<double>(longest_query(scheme, server));
    const auto travel =
        in_micros(2 * link.latency + link.jitter) +
        reply_bytes * (micros_per_byte(link.bandwidth) + micros_per_byte(link.uplink));
    speeds.servers.push_back({travel + fixed_work, fixed_work,
                              machine.is_constant_time ? 0 : per_term,
                              if_unpadded(micros_per_byte(link.bandwidth))});
    speeds.slowest_retrieval = std::max(
        speeds.slowest_retrieval, travel + in_micros(machine.per_query + link.jitter) + dearest +
                                      query_bytes * micros_per_byte(link.bandwidth));
    on_own_lines += query_bytes * micros_per_byte(network.user_uplink) +
                    reply_bytes * micros_per_byte(network.downlink);
  }
  speeds.slowest_retrieval += on_own_lines;
  return speeds;
}

}  // namespace

ObserverKnowledge observer_knowledge(const SimulationSettings& settings,
                                     const std::vector<ServerId>& watched) {
  const auto& scheme = settings.deployment.scheme;
  ObserverKnowledge knowledge{scheme,
                              watched,
                              settings.code.client,
                              settings.code.has_sound_client(),
                              settings.on_detect,
                              settings.liars,
                              settings.population};
  if (settings.outside.copy_of_client) {
    // About how a client in Python compares with dapac's.
    constexpr std::size_t slowness_of_a_program = 32;
    knowledge.client = settings.outside.copy_of_client();
    knowledge.client_is_sound = false;
    knowledge.client_slowness = slowness_of_a_program;
  }
  std::erase_if(knowledge.liars,
                [&](const auto& liar) { return !contains(set_of(watched), liar.first); });
  if (settings.transport == Transport::sim) {
    knowledge.speeds =
        speeds_of(settings.network, scheme, static_cast<double>(settings.chunk_bytes));
  }
  return knowledge;
}

}  // namespace dapac
