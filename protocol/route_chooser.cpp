#include "protocol/route_chooser.hpp"

namespace dapac {

void RouteChooser::begin_retrieval() {
  silent_ = {};
  for (const auto server : replicas_.servers()) {
    route_.set(server, as<Replica>(random_.below(replicas_.count(server))));
  }
}

bool RouteChooser::replace(ServerId server) {
  std::vector<Replica> others;
  std::ranges::copy_if(replicas_.of(server), std::back_inserter(others), [&](Replica one) {
    return one != route_.at(server) && (silent_.at(raw(server)) >> raw(one) & 1U) == 0;
  });
  if (!others.empty()) route_.set(server, others[random_.below(others.size())]);
  return !others.empty();
}

ServerSet RouteChooser::fail_over(ServerSet silent) {
  ServerSet replaced{};
  for (const auto server : members(silent)) {
    silent_.at(raw(server)) |= std::uint64_t{1} << raw(route_.at(server));
    if (replace(server)) replaced = replaced | only(server);
  }
  return replaced;
}

void RouteChooser::avoid_route() {
  for (const auto server : replicas_.servers()) replace(server);
}

}  // namespace dapac
