#include "protocol/scheme_rules.hpp"

#include <algorithm>
#include <set>

namespace dapac {
namespace {

void require_rule(bool holds, std::string_view key, std::string_view reason) {
  if (!holds) throw BrokenRule(key, std::string(reason));
}

bool are_attributes(const Description& scheme, ServerSet set) {
  return contains(first_servers(scheme.attributes.size()), set);
}

/// The proof takes each term of a sum to be there, so none may cancel or have the factor 0.
bool is_sum_of(const Terms& terms, std::size_t count, Field field) {
  std::set<std::size_t> seen;
  return std::ranges::all_of(terms, [&](Term term) {
    return term.number < count && term.factor != Factor{} && raw(term.factor) < field.size() &&
           seen.insert(term.number).second;
  });
}

void check_sums(const Description& scheme, const Description::Group& group) {
  const auto& servers = group.servers;
  require_rule(!servers.empty(), "servers", "a group needs at least one server");
  require_rule(std::ranges::adjacent_find(servers, std::greater_equal{}) == servers.end() &&
                   raw(servers.back()) < scheme.attributes.size(),
               "servers", "a group lists each of its servers once, in rising order");
  require_rule(
      !group.serve.empty() &&
          std::ranges::all_of(group.serve,
                              [&](const Share& share) {
                                // Under `any`, a reader knows the number of chunks only after the
                                // last group.
                                return (scheme.users_pick_chunks ||
                                        is_sum_of(share.chunks, scheme.chunks, scheme.field)) &&
                                       is_sum_of(share.masks, scheme.masks.size(), scheme.field);
                              }),
      "serve", "a group serves sums of the scheme's chunks and masks");
  if (group.ask.empty()) {
    return require_rule(
        servers.size() == 1 || group.serve.size() == 1, "serve",
        "a list of shares needs an `ask`, which says how the servers give each one");
  }
  require_rule(
      servers.size() > 1 && group.ask.size() == servers.size() &&
          std::ranges::all_of(group.ask,
                              [&](const Ask& ask) {
                                return is_sum_of(ask.randoms, servers.size(), scheme.field) &&
                                       is_sum_of(ask.wanted, group.serve.size(), scheme.field);
                              }),
      "ask", "each of two or more servers is asked for a sum of the group's r and e");
}

/// Under `any`, the proof takes each group to give any one chunk, with nothing on it.
void check_picked_chunks(const Description::Group& group, std::size_t number) {
  require_rule(group.servers.size() == 2, "servers", "a group that serves `any` must be a pair");
  require_rule(group.serve[0].chunks == Terms{{number}} && group.serve[0].masks.empty(), "serve",
               "if one group serves `any`, all must");
  require_rule(!group.reads_all, "reads", "`reads` cannot go with `any`");
  visit_cases(
      group.guard, [](Unguarded) {},
      [](Witness) { throw BrokenRule("witness", "`witness` cannot go with `any`"); },
      [](Lock) { throw BrokenRule("locked_by", "`locked_by` cannot go with `any`"); });
}

void check_guard(const Description& scheme, const Description::Group& group) {
  require_rule(
      !group.reads_all || group.servers.size() > 1, "reads",
      "only a group of two or more can read all, since a lone server takes no coefficients");
  require_rule(are_attributes(scheme, servers_of(group.guard)), "",
               "a guard names a server that the scheme lacks");
  visit_cases(
      group.guard, [](Unguarded) {},
      [&](Witness witness) {
        require_rule(group.servers.size() == 2, "witness", "only a pair can have a witness");
        require_rule(!contains(set_of(group.servers), witness.server), "witness",
                     "the witness must be a third server, outside the pair");
      },
      [](Lock lock) {
        require_rule(lock.servers != ServerSet{}, "locked_by",
                     "a lock needs at least one server; for no lock, leave `locked_by` out");
      });
}

void check_together(const Description& scheme, std::span<const Description::Group> groups) {
  const bool has_witness = std::ranges::any_of(groups, &Description::Group::has<Witness>);
  // The proof's rule for a witness holds only beside lone servers.
  if (has_witness) {
    const auto is_shared = [](const auto& group) { return group.servers.size() > 1; };
    require_rule(std::ranges::count_if(groups, is_shared) == 1, "",
                 "beside a witnessed pair, every other group must be a lone server; the audit "
                 "could not decide such a scheme");
    require_rule(std::ranges::none_of(groups, &Description::Group::has<Lock>), "",
                 no_lock_beside_witness);
  }
  // A witnessed pair with several rows of a type would have several shifts, and one stamp would
  // then open several messages.
  require_rule(
      !(has_witness || scheme.users_pick_chunks) || !scheme.is_general(), "",
      "a scheme with `any` or a `witness` cannot have an `ask`, a list of shares or a `field`");
}

}  // namespace

void check_attributes(const Description& scheme) {
  require_rule(scheme.attributes.size() <= max_attributes &&
                   are_attributes(scheme, scheme.public_attributes),
               "attributes",
               "a scheme has too many attributes, or a public one that it does not list");
  require_rule(scheme.public_attributes != first_servers(scheme.attributes.size()), "public",
               "at least one attribute must stay hidden");
}

void check_group(const Description& scheme, std::size_t number) {
  const auto& group = scheme.groups.at(number);
  check_sums(scheme, group);
  if (scheme.users_pick_chunks) check_picked_chunks(group, number);
  check_guard(scheme, group);
  check_together(scheme, std::span(scheme.groups).first(number + 1));
}

void check_rules(const Description& scheme) {
  check_attributes(scheme);
  require_rule(scheme.chunks > 0, "chunks", "a message has at least one chunk");
  require_rule(!scheme.users_pick_chunks || scheme.chunks == scheme.groups.size(), "chunks",
               "with `any` there is a chunk for each group");
  for (const auto& mask : scheme.masks) {
    require_rule(are_attributes(scheme, mask.attributes), "serve",
                 "a mask names an attribute that the scheme lacks");
  }
  for (std::size_t number = 0; number < scheme.groups.size(); ++number) check_group(scheme, number);
}

}  // namespace dapac
