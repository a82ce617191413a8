#include "adversary/privacy/measures/privacy.hpp"

#include <cmath>

#include <boost/math/distributions/binomial.hpp>

#include "adversary/privacy/measures/enumeration.hpp"

namespace dapac {
namespace {

/// A witness and one of its pair. XORing the stamp onto each row's shift gives one position in that
/// row's type. The user's is among those, and each other fits what they know by chance.
Uncertainty uncertainty_with_witness(const Shape& shape, const Group& pair, ServerSet known) {
  // `others` counts the rows of types that are not the user's. Each gives a uniform position, and
  // `fits` is the chance that this is of a message with the known values.
  const auto others = shape.combinations(pair.fixed - known) - 1;
  const auto fits =
      std::ldexp(static_cast<double>(shape.combinations(shape.all() - pair.fixed - known)),
                 -static_cast<int>(pair.shift_bits));
  const boost::math::binomial fitting(static_cast<double>(others), fits);
  Uncertainty uncertainty;
  for (std::size_t count = 0; count <= others; ++count) {
    const auto chance = boost::math::pdf(fitting, static_cast<double>(count));
    uncertainty.entropy_bits += chance * std::log2(static_cast<double>(count + 1));
    uncertainty.best_guess += chance / static_cast<double>(count + 1);
  }
  return uncertainty;
}

/// The servers whose queries, set beside those of one of the group's own, say something of the
/// user.
ServerSet linked_by_guard(const Group& group) {
  return visit_cases(
      group.guard, [](Unguarded) { return ServerSet{}; },
      [](Witness witness) { return only(witness.server); },
      // A locking server is asked for nothing but the key of the value that it verified.
      [](Lock) { return ServerSet{}; });
}

}  // namespace

ClassOf class_verified(const Scheme& scheme, ServerSet servers) {
  return [shape = scheme.shape(), known = scheme.known_to(servers)](Policy policy) {
    return shape.first_like(policy, known);
  };
}

Privacy privacy_by_structure(const Scheme& scheme, const Coalition& coalition) {
  const auto& shape = scheme.shape();
  const auto servers = set_of(coalition);
  const auto candidates =
      static_cast<double>(shape.combinations(shape.all() - scheme.known_to(servers)));
  Uncertainty left{std::log2(candidates), 1 / candidates};
  for (const auto& group : scheme.groups()) {
    if (group.is_lone()) continue;
    if (group.is_exposed_to(servers)) {
      left = {0, 1};
    } else if ((servers & linked_by_guard(group)) != ServerSet{} &&
               (servers & group.server_set) != ServerSet{}) {
      left = uncertainty_with_witness(shape, group, scheme.known_to(servers));
    }
  }
  const auto bits = std::log2(candidates) - left.entropy_bits;
  // A witness's false positions differ from one retrieval to the next, and the true one does not.
  const bool learns = rounded(bits) > 0;
  return {coalition,
          bits,
          std::log2(candidates),
          left.best_guess,
          Method::structure,
          learns ? std::log2(candidates) : 0,
          class_verified(scheme, learns ? shape.all() : servers)};
}

std::optional<Coalition> smallest_spying_group(const Scheme& scheme) {
  std::optional<Coalition> smallest;
  const auto consider = [&](const Coalition& servers) {
    if ((!smallest || servers.size() < smallest->size()) &&
        rounded(privacy_by_structure(scheme, servers).bits) > 0) {
      smallest = servers;
    }
  };
  for (const auto& group : scheme.groups()) {
    const auto has_something_to_learn = [&](ServerSet servers) {
      return scheme.known_to(servers) != scheme.shape().all();
    };
    if (const auto exposed = group.smallest_exposed_set(has_something_to_learn)) {
      const auto servers = members(*exposed);
      consider({servers.begin(), servers.end()});
    }
    for (const auto linked : members(linked_by_guard(group))) {
      for (const auto server : group.servers) {
        consider({std::min(server, linked), std::max(server, linked)});
      }
    }
  }
  return smallest;
}

std::vector<ServerSet> spying_groups(const Scheme& scheme) {
  std::set<ServerSet> found;
  for (const auto& group : scheme.groups()) {
    if (group.is_lone()) continue;
    // Without `ask`, only all of them together see the e.
    const auto exposed = group.ask.empty() ? std::vector{group.server_set}
                                           : minimal_sets(group.server_set, [&](ServerSet some) {
                                               return group.is_exposed_to(some);
                                             });
    found.insert(exposed.begin(), exposed.end());
    for (const auto linked : members(linked_by_guard(group))) {
      for (const auto server : group.servers) found.insert(only(server) | only(linked));
    }
  }
  std::vector<ServerSet> sets(found.begin(), found.end());
  std::erase_if(
      sets, [&](ServerSet servers) { return scheme.known_to(servers) == scheme.shape().all(); });
  sort_smallest_first(sets);
  std::vector<ServerSet> minimal;
  for (const auto servers : sets) {
    const auto is_part = [&](ServerSet earlier) { return contains(servers, earlier); };
    if (std::ranges::none_of(minimal, is_part)) minimal.push_back(servers);
  }
  return minimal;
}

}  // namespace dapac
