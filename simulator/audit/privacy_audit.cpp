#include "simulator/audit/privacy_audit.hpp"
#include <fmt/format.h>
#include "adversary/privacy/measures/privacy_probe.hpp"

namespace dapac {

namespace {

/// Each set of that many, unless there are too many to probe. Then the description decides, and
/// the smallest set that learns anything stands for them all.
void add_colluding_sets(const System& system, std::size_t collusion,
                        std::vector<Coalition>& coalitions) {
  constexpr std::size_t most_sets = 126;
  auto sets = sets_of_size(collusion, system.attributes.size(), most_sets + 1);
  if (sets.size() > most_sets) {
    if (std::ranges::any_of(system.flaws, is_of_users)) {
      throw TooLarge("there are too many sets of servers to probe");
    }
    sets.clear();
  }
  if (const auto spies = smallest_spying_group(system.scheme);
      spies && spies->size() <= collusion) {
    sets.push_back(set_of(*spies));
  }
  for (const auto set : sets) {
    const auto servers = members(set);
    const Coalition coalition(servers.begin(), servers.end());
    if (!index_of(coalitions, coalition)) coalitions.push_back(coalition);
  }
}

/// Nothing if some set is out of reach. The figures that were asked for may not be.
std::optional<std::vector<ServerSet>> probed_leaking_sets(PrivacyProbe& probe) {
  try {
    return probe.leaking_sets();
  } catch (const OutOfReach&) {
    return std::nullopt;
  }
}

}  // namespace

void add_privacy(const System& system, const AuditRequest& request, const ProgressHook& progress,
                 SchemeAudit& found) {
  const auto& scheme = system.scheme;
  auto coalitions = request.coalitions;
  found.collusion = request.collusion;
  if (request.collusion > 0) add_colluding_sets(system, request.collusion, coalitions);
  const auto asked = coalitions.size();
  const bool flawless = std::ranges::none_of(system.flaws, is_of_users);
  const auto spies = smallest_spying_group(scheme);
  if (spies) found.smallest_coalition = privacy_by_structure(scheme, *spies);
  if (flawless) found.leaking_sets = spying_groups(scheme);
  // The coalition that the description names is measured too, as a check on it. Its result is
  // dropped at the end, since nobody asked for it.
  if (flawless && spies) coalitions.push_back(*spies);
  try {
    PrivacyProbe probe(scheme, system.code.client, progress);
    found.privacy = probe.measure(coalitions);
    if (!flawless) found.leaking_sets = probed_leaking_sets(probe);
  } catch (const TooLarge&) {
    // The description says nothing of a flawed client.
    if (!flawless) throw;
    for (const auto& coalition : coalitions) {
      found.privacy.push_back(privacy_by_structure(scheme, coalition));
    }
  }
  for (const auto& privacy : found.privacy) {
    if (flawless &&
        rounded(privacy.bits) != rounded(privacy_by_structure(scheme, privacy.servers).bits)) {
      found.faults.push_back(
          fmt::format("The running client shows {} other than what the scheme's description does.",
                      joined(names_of(system.attributes, set_of(privacy.servers)), " + ")));
    }
    if (rounded(privacy.bits) > 0 &&
        (!found.smallest_coalition ||
         privacy.servers.size() < found.smallest_coalition->servers.size())) {
      found.smallest_coalition = privacy;
    }
  }
  found.privacy.resize(asked);
}

void add_exposure(const Scheme& scheme, const ProgressHook& progress, SchemeAudit& found) {
  if (!found.population) return;
  for (const auto& privacy : found.privacy) {
    if (progress) progress("counting who is exposed", found.exposure.size(), found.privacy.size());
    const auto servers = set_of(privacy.servers);
    const auto count_by = [&](const ClassOf& class_of) {
      return exposure_of(*found.population, scheme.shape(),
                         scheme.shape().all() - scheme.known_to(servers), class_of);
    };
    auto& counted = found.exposure.emplace_back(
        SetExposure{servers, count_by(class_verified(scheme, servers)), {}});
    if (found.client_is_faulty) continue;
    counted.ever = rounded(privacy.bits_ever) > 0 ? count_by(privacy.class_ever) : counted.verified;
  }
}

}  // namespace dapac
