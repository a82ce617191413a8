#include "simulator/audit/timing.hpp"
#include <fmt/format.h>
#include "base/text/wording.hpp"
#include "protocol/query_costs.hpp"

namespace dapac {

namespace {

bool charges_terms(const ComputeSettings& machine) {
  return machine.speed || machine.per_term.count() > 0;
}

ServerSet with_uneven_work(const Scenario& scenario) {
  ServerSet with_coefficients{};
  for (const auto& group : scenario.scheme.groups()) {
    if (!group.is_lone()) with_coefficients = with_coefficients | group.server_set;
  }
  ServerSet uneven{};
  for (const auto server : scenario.replicas.servers()) {
    for (const auto& machine : scenario.network.machines_of(server)) {
      if (charges_terms(machine) && !machine.is_constant_time) uneven = uneven | only(server);
    }
  }
  return uneven & with_coefficients;
}

ServerSet with_uneven_lengths(const Scenario& scenario) {
  const auto& network = scenario.network;
  ServerSet uneven{};
  for (const auto server : members(scenario.scheme.asked())) {
    const bool takes_time = network.user_uplink || network.links[raw(server)].bandwidth;
    if (takes_time && !network.pads_queries && query_length_varies(scenario.scheme, server)) {
      uneven = uneven | only(server);
    }
  }
  return uneven;
}

/// Those that spoil only the rows of some value that is not public.
ServerSet with_telling_lies(const Scenario& scenario) {
  ServerSet telling{};
  if (scenario.on_detect != OnDetect::retry) return telling;
  for (const auto& [server, lie] : scenario.liars) {
    if (!contains(scenario.scheme.known_to({}), lie.rows.fixed)) telling = telling | only(server);
  }
  return telling;
}

}  // namespace

Timing timing_of(const Scenario& scenario) {
  Timing timing;
  const auto add = [&](ServerSet servers, std::string_view sentence) {
    if (servers == ServerSet{}) return;
    timing.reasons.push_back(
        fmt::format(fmt::runtime(sentence), listed(names_of(scenario.attributes, servers))));
  };
  add(with_uneven_work(scenario),
      "The work of {} grows with the ones in a query, and a group's queries differ just at the "
      "user's message. Set `compute.constant_time`.");
  add(with_uneven_lengths(scenario),
      "Queries to {} vary in length with the user's values, and so in their time on a line. Set "
      "`pad_queries`.");
  add(with_telling_lies(scenario),
      "The lies of {} hit only some values, and only those users come back at once. Leave out "
      "`on_detect: retry`.");
  const auto& network = scenario.network;
  const auto has_a_speed = [](const LinkSettings& link) { return link.bandwidth || link.uplink; };
  if (!timing.reasons.empty()) {
    timing.verdict = TimingVerdict::uneven;
  } else if (std::ranges::any_of(network.compute | std::views::join, charges_terms) ||
             std::ranges::any_of(network.links, has_a_speed) || network.user_uplink ||
             network.downlink) {
    timing.verdict = TimingVerdict::even;
  }
  return timing;
}

}  // namespace dapac
