#include "adversary/privacy/measures/privacy_probe.hpp"
#include <cmath>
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

/// For each coin that changes the view, the places that it changes.
using SeenReach = std::vector<std::vector<std::size_t>>;

SeenReach seen_reach(const WatchedLaw& user) {
  SeenReach seen;
  std::vector<std::size_t> places;
  for (const auto& reach : user.law->reach) {
    for (const auto position : reach) {
      if (const auto place = user.place[position]) places.push_back(*place);
    }
    if (!places.empty()) seen.push_back(std::exchange(places, {}));
  }
  return seen;
}

Subspace span_of(const SeenReach& reach, std::size_t view_bits) {
  Subspace span;
  for (const auto& places : reach) {
    Bits vector(view_bits);
    for (const auto place : places) vector.flip(place);
    span.add(vector);
  }
  return span;
}

/// Where all users' coefficients are uniform on cosets of one subspace, two users look the same
/// if their cosets do, and are told apart for certain if not. Gives the number of each one's coset.
std::optional<std::vector<std::size_t>> number_cosets(std::span<const WatchedLaw> users,
                                                      std::size_t view_bits) {
  if (!std::ranges::all_of(users, &QueryLaw::affine, &WatchedLaw::law)) return std::nullopt;
  const auto first = seen_reach(users.front());
  const auto common = span_of(first, view_bits);
  std::map<Bits, std::size_t> cosets;
  std::vector<std::size_t> numbers;
  for (const auto& user : users) {
    if (const auto reach = seen_reach(user);
        reach != first && span_of(reach, view_bits) != common) {
      return std::nullopt;
    }
    Bits offset(view_bits);
    for_each_one(user.law->offset, [&](std::size_t position) {
      if (const auto place = user.place[position]) offset.flip(*place);
    });
    numbers.push_back(cosets.try_emplace(common.coset_of(offset), cosets.size()).first->second);
  }
  return numbers;
}

/// What is left once a user's kind is known.
Uncertainty uncertainty_within(const std::vector<std::size_t>& kinds) {
  std::vector<double> counts(std::ranges::max(kinds) + 1);
  for (const auto kind : kinds) ++counts[kind];
  const auto total = static_cast<double>(kinds.size());
  Uncertainty uncertainty;
  // A kind comes up with probability count / total, and its users are then equally likely.
  for (const auto count : counts) {
    uncertainty.entropy_bits += count / total * std::log2(count);
    uncertainty.best_guess += 1 / total;
  }
  return uncertainty;
}

}  // namespace

PrivacyProbe::PrivacyProbe(const Scheme& scheme, Client client, ProgressHook progress)
    : scheme_(scheme), client_(std::move(client)), progress_(std::move(progress)) {
  const auto load = scheme.total_load();
  const auto users = scheme.shape().policy_count();
  const auto most_runs =
      most_probed_coefficients / users / (load.coefficients + row_cost * load.rows);
  // The first probe finds out whether the rest are within reach.
  laws_.push_back(probe(scheme, client_, Policy{0}, most_runs));
  laws_.resize(users);
  parallel_for(
      users - 1, usable_cores(),
      [&](std::size_t done) {
        laws_[done + 1] = probe(scheme, client_, as<Policy>(done + 1), most_runs, laws_.data());
      },
      [&](std::size_t done) {
        if (progress_) progress_("probing the client", done, users);
      });
}

template <class Work>
auto PrivacyProbe::within_limits(Work work) const {
  try {
    return work();
  } catch (const OutOfReach& limit) {
    // A sound client is affine, so for any other the limit may hide a fault.
    if (!std::ranges::all_of(laws_, &QueryLaw::affine)) throw;
    throw TooLarge(limit.what());
  }
}

std::vector<std::vector<Policy>> PrivacyProbe::classes_of(ServerSet servers) const {
  const auto& shape = scheme_.shape();
  std::map<Policy, std::vector<Policy>> classes;
  for (const auto policy : shape.policies()) {
    classes[shape.first_like(policy, scheme_.known_to(servers))].push_back(policy);
  }
  return transformed(classes, [](auto& entry) { return std::move(entry.second); });
}

void PrivacyProbe::find_kinds(Alike& alike) {
  auto cosets = number_cosets(alike.laws, alike.view_bits);
  alike.kinds_are_disjoint = cosets.has_value();
  alike.kinds = cosets ? std::move(*cosets) : within_limits([&] {
    for (const auto user : alike.users) add_clusters(laws_[raw(user)], scheme_, client_, user);
    return number_distributions(alike.laws, alike.view_bits);
  });
}

std::vector<PrivacyProbe::Alike> PrivacyProbe::sort_by_view(const std::vector<Policy>& users,
                                                            ServerSet servers) {
  std::map<Signature, Signature> permutations_by_rows;
  std::map<std::pair<Signature, Signature>, std::size_t> numbers;
  std::vector<Alike> sorted;
  for (const auto user : users) {
    auto outline = outline_of(scheme_, laws_[raw(user)], servers);
    // Otherwise two patterns of indices might overlap without being the same.
    if (permutations_by_rows.try_emplace(outline.rows, outline.permutations).first->second !=
        outline.permutations) {
      throw OutOfReach("which permutation the client uses depends on hidden attributes");
    }
    const auto [number, is_new] = numbers.try_emplace({outline.rows, outline.slots}, sorted.size());
    if (is_new) sorted.push_back({{}, {}, outline.view_bits});
    sorted[number->second].users.push_back(user);
    sorted[number->second].laws.push_back(std::move(outline.coefficients));
  }
  for (auto& alike : sorted) find_kinds(alike);
  return sorted;
}

Privacy PrivacyProbe::measure(const Coalition& coalition, double most_terms) {
  const auto& shape = scheme_.shape();
  const auto users = static_cast<double>(shape.policy_count());
  const auto known = scheme_.known_to(set_of(coalition));
  const auto hidden_bits = std::log2(users / static_cast<double>(shape.combinations(known)));
  Privacy privacy{coalition, 0, hidden_bits, 0};
  std::vector<Policy> firsts(shape.policy_count());
  for (const auto& its_users : classes_of(set_of(coalition))) {
    // Users with different outlines are told apart for certain, so each set is measured alone.
    for (const auto& alike : sort_by_view(its_users, set_of(coalition))) {
      const auto proportion = static_cast<double>(alike.users.size()) / users;
      const auto in_the_end = uncertainty_within(alike.kinds);
      const auto uncertainty = alike.kinds_are_disjoint ? in_the_end : within_limits([&] {
        return uncertainty_by_enumeration(alike.laws, alike.view_bits, proportion * most_terms);
      });
      privacy.bits += proportion * (hidden_bits - uncertainty.entropy_bits);
      privacy.best_guess += proportion * uncertainty.best_guess;
      privacy.bits_ever += proportion * (hidden_bits - in_the_end.entropy_bits);
      std::map<std::size_t, Policy> first_of_kind;
      for (std::size_t at = 0; at < alike.users.size(); ++at) {
        firsts[raw(alike.users[at])] =
            first_of_kind.try_emplace(alike.kinds[at], alike.users[at]).first->second;
      }
    }
  }
  privacy.class_ever = [firsts = std::move(firsts)](Policy policy) { return firsts[raw(policy)]; };
  return privacy;
}

std::vector<Privacy> PrivacyProbe::measure(std::span<const Coalition> coalitions) {
  const auto most_terms = most_enumerated_terms / static_cast<double>(coalitions.size());
  std::vector<Privacy> results;
  for (const auto& coalition : coalitions) {
    if (progress_) progress_("comparing what servers see", results.size(), coalitions.size());
    results.push_back(measure(coalition, most_terms));
  }
  return results;
}

std::vector<ServerSet> PrivacyProbe::leaking_sets() {
  if (progress_) progress_("finding the sets of servers that learn anything", 0, 0);
  return minimal_sets(scheme_.shape().all(), [&](ServerSet servers) {
    return std::ranges::any_of(classes_of(servers), [&](const std::vector<Policy>& users) {
      const auto sorted = sort_by_view(users, servers);
      return sorted.size() > 1 || std::ranges::max(sorted.front().kinds) > 0;
    });
  });
}

}  // namespace dapac
