#include "adversary/privacy/measures/privacy.hpp"

#include <cmath>

#include <boost/math/distributions/binomial.hpp>

#include "adversary/privacy/measures/enumeration.hpp"
#include "base/machine/cores.hpp"
#include "base/subspace.hpp"
#include "protocol/query_builder.hpp"

namespace dapac {
namespace {

/// The client may build this many coefficients in all: some ten seconds of work.
constexpr std::size_t most_probed_coefficients = 3'000'000'000;
constexpr double most_enumerated_terms = 1.2e9;
/// A row costs about as much to build as this many coefficients.
constexpr std::size_t row_cost = 24;

using Signature = std::vector<std::uint64_t>;

/// What a coalition sees of one user apart from the values of the coefficients.
struct Outline {
  Signature rows;
  /// Which permutation each index goes through, numbered by first use; 0 for none.
  Signature permutations;
  /// A uniform permutation hides all but which slots are equal, so these are numbered likewise.
  Signature slots;
  WatchedLaw coefficients;
  std::size_t view_bits = 0;
};

Outline outline_of(const Scheme& scheme, const QueryLaw& law, ServerSet watched) {
  Outline outline{{}, {}, {}, {&law, {}}, 0};
  std::map<Policy, std::size_t> permutation_numbers;
  std::map<std::pair<Policy, std::size_t>, std::size_t> slot_numbers;
  for (const auto server : each<ServerId>(law.rows.size())) {
    const bool seen = contains(watched, server);
    for (const auto& row : law.rows[raw(server)]) {
      const auto bits = drawn_bits(scheme, row).size();
      for (std::size_t at = 0; at < bits; ++at) {
        outline.coefficients.place.push_back(seen ? std::optional(outline.view_bits++)
                                                  : std::nullopt);
      }
      if (!seen) continue;
      outline.rows.insert(outline.rows.end(),
                          {raw(server), raw(row.type.fixed), raw(row.type.member),
                           raw(row.type.group), bits, row.chunks.size()});
    }
    if (!seen) continue;
    for (const auto& [permutation, slot] : law.index_sources[raw(server)]) {
      const auto number = [](auto& numbers, auto key) {
        return numbers.try_emplace(key, numbers.size() + 1).first->second;
      };
      outline.permutations.push_back(permutation ? number(permutation_numbers, *permutation) : 0);
      outline.slots.push_back(permutation ? number(slot_numbers, std::pair(*permutation, slot))
                                          : slot);
    }
  }
  return outline;
}

/// Where all users' coefficients are uniform on cosets of one subspace, two users look the same
/// if their cosets do, and are told apart for certain if not.
std::optional<Uncertainty> uncertainty_by_cosets(std::span<const WatchedLaw> users,
                                                 std::size_t view_bits) {
  std::optional<Subspace> common;
  std::map<Bits, double> users_by_coset;
  for (const auto& user : users) {
    if (!user.law->affine) return std::nullopt;
    Bits seen(view_bits);
    const auto see = [&](std::size_t position) {
      if (const auto place = user.place[position]) seen.flip(*place);
    };
    Subspace span;
    for (const auto& reach : user.law->reach) {
      std::ranges::for_each(reach, see);
      span.add(seen);
      seen.reset();
    }
    if (!common) common = span;
    if (*common != span) return std::nullopt;
    for_each_one(user.law->offset, see);
    ++users_by_coset[common->coset_of(seen)];
  }
  Uncertainty uncertainty;
  const auto total = static_cast<double>(users.size());
  // A coset comes up with probability count / total, and its users are then equally likely.
  for (const auto& [coset, count] : users_by_coset) {
    uncertainty.entropy_bits += count / total * std::log2(count);
    uncertainty.best_guess += 1 / total;
  }
  return uncertainty;
}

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

class PrivacyAudit {
 public:
  PrivacyAudit(const Scheme& scheme, const Client& client, const ProgressHook& progress)
      : scheme_(scheme), client_(client) {
    const auto load = scheme.total_load();
    const auto users = scheme.shape().policy_count();
    const auto most_runs =
        most_probed_coefficients / users / (load.coefficients + row_cost * load.rows);
    // The first probe finds out whether the rest are within reach.
    laws_.push_back(probe(scheme, client, Policy{0}, most_runs));
    laws_.resize(users);
    parallel_for(
        users - 1, usable_cores(),
        [&](std::size_t done) {
          laws_[done + 1] = probe(scheme, client, as<Policy>(done + 1), most_runs);
        },
        [&](std::size_t done) {
          if (progress) progress("probing the client", done, users);
        });
  }

  Privacy measure(const Coalition& coalition, double most_terms) {
    const auto& shape = scheme_.shape();
    const auto users = static_cast<double>(shape.policy_count());
    const auto known = scheme_.known_to(set_of(coalition));
    const auto hidden_bits = std::log2(users / static_cast<double>(shape.combinations(known)));
    Privacy privacy{coalition, 0, hidden_bits, 0};
    for (const auto first : shape.policies()) {
      // One policy stands for each combination of the values that the coalition knows.
      if (shape.first_like(first, known) != first) continue;
      // Users with different outlines are told apart for certain, so each set is measured alone.
      for (const auto& alike : sort_by_outline(shape.all_like(first, known), coalition)) {
        const auto proportion = static_cast<double>(alike.users.size()) / users;
        const auto uncertainty = uncertainty_among(alike, proportion * most_terms);
        privacy.bits += proportion * (hidden_bits - uncertainty.entropy_bits);
        privacy.best_guess += proportion * uncertainty.best_guess;
      }
    }
    return privacy;
  }

 private:
  /// Users whom only their coefficients could tell apart.
  struct Alike {
    std::vector<Policy> users;
    std::vector<WatchedLaw> laws;
    std::size_t view_bits = 0;
  };

  [[nodiscard]] std::vector<Alike> sort_by_outline(const std::vector<Policy>& users,
                                                   const Coalition& coalition) const {
    std::map<Signature, Signature> permutations_by_rows;
    std::map<std::pair<Signature, Signature>, std::size_t> numbers;
    std::vector<Alike> sorted;
    for (const auto user : users) {
      auto outline = outline_of(scheme_, laws_[raw(user)], set_of(coalition));
      // Otherwise two patterns of indices might overlap without being the same.
      if (permutations_by_rows.try_emplace(outline.rows, outline.permutations).first->second !=
          outline.permutations) {
        throw OutOfReach("which permutation the client uses depends on hidden attributes");
      }
      const auto [number, is_new] =
          numbers.try_emplace({outline.rows, outline.slots}, sorted.size());
      if (is_new) sorted.push_back({{}, {}, outline.view_bits});
      sorted[number->second].users.push_back(user);
      sorted[number->second].laws.push_back(std::move(outline.coefficients));
    }
    return sorted;
  }

  Uncertainty uncertainty_among(const Alike& alike, double most_terms) {
    if (const auto uncertainty = uncertainty_by_cosets(alike.laws, alike.view_bits)) {
      return *uncertainty;
    }
    try {
      for (const auto user : alike.users) add_clusters(laws_[raw(user)], scheme_, client_, user);
      return uncertainty_by_enumeration(alike.laws, alike.view_bits, most_terms);
    } catch (const OutOfReach& limit) {
      // A sound client is affine, so for any other the limit may hide a fault.
      if (!std::ranges::all_of(laws_, &QueryLaw::affine)) throw;
      throw TooLarge(limit.what());
    }
  }

  const Scheme& scheme_;
  const Client& client_;
  std::vector<QueryLaw> laws_;
};

}  // namespace

std::vector<Privacy> audit_privacy(const Scheme& scheme, const Client& client,
                                   std::span<const Coalition> coalitions,
                                   const ProgressHook& progress) {
  PrivacyAudit audit(scheme, client, progress);
  const auto most_terms = most_enumerated_terms / static_cast<double>(coalitions.size());
  std::vector<Privacy> results;
  for (const auto& coalition : coalitions) {
    if (progress) progress("comparing what servers see", results.size(), coalitions.size());
    results.push_back(audit.measure(coalition, most_terms));
  }
  return results;
}

namespace {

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
  return {coalition, std::log2(candidates) - left.entropy_bits, std::log2(candidates),
          left.best_guess, Method::structure};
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

}  // namespace dapac
