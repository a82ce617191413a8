#include "protocol/replicas.hpp"

#include <stdexcept>

namespace dapac {

Replicas::Replicas(std::span<const std::size_t> counts) {
  for (const auto count : counts) {
    if (count < 1 || count > max_replicas) throw std::invalid_argument("replicas are out of range");
    firsts_.push_back(firsts_.back() + count);
  }
}

ServerSet Replicas::replicated() const {
  ServerSet set{};
  for (const auto server : servers()) {
    if (count(server) > 1) set = set | only(server);
  }
  return set;
}

Route Replicas::first_route() const {
  Route route;
  for (const auto server : each<ServerId>(need_routes() ? server_count() : 0)) {
    route.set(server, {});
  }
  return route;
}

bool Replicas::has(const Route& route) const {
  return route.numbers().size() == server_count() &&
         std::ranges::all_of(servers(),
                             [&](ServerId one) { return raw(route.at(one)) < count(one); });
}

std::string replica_name(const Attributes& attributes, const Replicas& replicas, ServerId server,
                         Replica replica) {
  return attributes[raw(server)].name +
         (replicas.count(server) > 1 ? " (replica " + std::to_string(number_of(replica)) + ")"
                                     : "");
}

std::string replicas_text(const Attributes& attributes, const Replicas& replicas) {
  return joined(transformed(members(replicas.replicated()), [&](ServerId server) {
    return std::to_string(replicas.count(server)) + " of " + attributes[raw(server)].name;
  }));
}

}  // namespace dapac
