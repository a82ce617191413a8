#include "protocol/scheme.hpp"

#include <algorithm>
#include <stdexcept>

#include "protocol/scheme_rules.hpp"

namespace dapac {
namespace {

void size_guard(Group& group) {
  visit_cases(
      group.guard, [](Unguarded) {},
      [&](Witness witness) {
        // A gate enforces each of the three attributes that the pair's types do not fix.
        group.gated = (group.server_set | only(witness.server)) - group.fixed;
        group.shift_bits =
            static_cast<std::size_t>(std::countr_zero(std::bit_ceil(group.coefficient_count)));
        group.guard_terms = 1 + members(group.gated).size();
        group.guard_rows = only(witness.server);
      },
      [&](Lock) { group.guard_terms = 1; });
}

Group make_group(const Description& scheme, const Shape& shape, std::size_t number) {
  Group group{scheme.groups[number], {scheme.groups[number], scheme.field}, number};
  group.fixed = scheme.public_attributes | (group.reads_all ? ServerSet{} : group.server_set);
  // A lone server takes no coefficients, so a type must fix all that its share depends on.
  if (group.is_lone()) {
    for (const auto& share : group.serve) {
      if (!share.chunks.empty() || group.has<Lock>()) group.fixed = shape.all();
      for (const auto mask : share.masks) {
        group.fixed = group.fixed | scheme.masks[mask.number].attributes;
      }
    }
  }
  group.type_count = shape.combinations(group.fixed);
  if (!group.is_lone()) group.message_count = shape.policy_count() / group.type_count;
  group.coefficient_count = group.message_count * group.shares.size();
  size_guard(group);
  // Neighbouring open attributes count as one digit of a position, with the stride of the last.
  bool adjacent = false;
  for (const auto attribute : shape.servers()) {
    const bool open = !contains(group.fixed, attribute);
    if (open && !adjacent) group.open.push_back({1, 1});
    if (open) {
      group.open.back() = {group.open.back().size * shape.size(attribute), shape.stride(attribute)};
    }
    adjacent = open;
  }
  // `message_at` and `for_each_message` need at least one range.
  if (group.open.empty()) group.open.push_back({1, 1});
  return group;
}

}  // namespace

Scheme::Scheme(Description description, Shape shape)
    : description_(std::move(description)), shape_(std::move(shape)) {
  check_rules(description_);
  decoder_ = solve_decoder(description_);
  if (description_.attributes.size() != shape_.attribute_count()) {
    throw std::invalid_argument("the scheme is for other attributes");
  }
  while (groups_.size() < description_.groups.size()) {
    groups_.push_back(make_group(description_, shape_, groups_.size()));
  }
  for (auto& group : groups_) {
    if (std::ranges::count(groups_, group.fixed, &Group::fixed) > 1) {
      group.name = as<GroupName>(group.number + 1);
    }
    asked_ = asked_ | group.server_set | servers_of(group.guard);
    if (group.has<Lock>()) lockers_ = lockers_ | servers_of(group.guard);
    if (group.has<Witness>()) witnessed_ = group.number;
  }
}

ServerSet Scheme::bound_attributes(ServerId server) const {
  auto bound = known_to(only(server));
  for (const auto& group : groups_) {
    if (contains(group.server_set, server)) bound = bound & group.fixed;
  }
  return bound;
}

ServerSet Scheme::readers_of_all() const {
  ServerSet readers{};
  for (const auto& group : groups_) {
    if (group.reads_all) readers = readers | group.server_set;
  }
  return readers;
}

std::size_t Scheme::collusion() const {
  if (description_.withstands) return *description_.withstands;
  auto smallest = shape_.attribute_count();
  for (const auto& group : groups_) {
    if (const auto exposed = group.smallest_exposed_set([](ServerSet /*any*/) { return true; })) {
      smallest = std::min(smallest, members(*exposed).size());
    }
  }
  return smallest - 1;
}

ServerSet Scheme::spare_servers() const {
  ServerSet spare{};
  for (const auto server : shape_.servers()) {
    if (decoder_without(description_, only(server))) spare = spare | only(server);
  }
  return spare;
}

std::optional<ServerSet> Group::smallest_exposed_set(
    const std::function<bool(ServerSet)>& counts) const {
  if (is_lone()) return std::nullopt;
  // Without `ask`, only all of them together see the e.
  for (auto size = ask.empty() ? servers.size() : 1; size <= servers.size(); ++size) {
    for (const auto places : sets_of_size(size, servers.size())) {
      const auto set =
          set_of(transformed(members(places), [&](ServerId place) { return servers[raw(place)]; }));
      if (is_exposed_to(set) && counts(set)) return set;
    }
  }
  return std::nullopt;
}

std::size_t Group::position_of(Policy message) const {
  std::size_t position = 0;
  for (const auto range : open) {
    position = position * range.size + raw(message) / range.stride % range.size;
  }
  return position;
}

Policy Group::message_at(Type type, std::size_t position) const {
  auto rank = raw(type.member);
  for (auto range = open.size() - 1; range > 0; --range) {
    rank += position % open[range].size * open[range].stride;
    position /= open[range].size;
  }
  return as<Policy>(rank + position * open[0].stride);
}

void Group::list_picked(Type type, Part part, const Bits& coefficients,
                        std::vector<Pick>& picked) const {
  if (is_lone()) return picked.assign(1, {0, type.member, static_cast<std::uint32_t>(part)});
  const auto share_count = static_cast<std::uint32_t>(shares.size());
  const auto ones = coefficients.count();
  // A cheater's row may pick a few of a million messages, which are quicker to find than to walk
  // to. An honest row picks about half, so the exact threshold matters little.
  if (ones < coefficients.size() / 16) {
    picked.clear();
    return for_each_one(coefficients, [&](std::size_t at) {
      const auto position = static_cast<std::uint32_t>(at / share_count);
      picked.push_back(
          {position, message_at(type, position), static_cast<std::uint32_t>(at % share_count)});
    });
  }
  // There is room for one more, since every share is written and only the picked are kept: a branch
  // on a coin is slower.
  picked.resize(ones + 1);
  std::size_t kept = 0;
  for_each_message(type, [&](std::size_t position, Policy message) {
    for (std::uint32_t share = 0; share < share_count; ++share) {
      picked[kept] = {static_cast<std::uint32_t>(position), message, share};
      kept += coefficients[position * share_count + share] ? 1U : 0U;
    }
  });
  picked.resize(kept);
}

const Group* Scheme::find_group(Type type) const {
  const auto found = std::ranges::find_if(groups_, [&](const Group& group) {
    return group.fixed == type.fixed &&
           (type.group == group.name || raw(type.group) == group.number + 1);
  });
  return found == groups_.end() ? nullptr : &*found;
}

const Group& Scheme::group_of(Type type) const {
  const auto* group = find_group(type);
  if (group == nullptr) throw std::logic_error("a type that the scheme lacks");
  return *group;
}

std::size_t Scheme::rows_of(const Group& group, ServerId server) const {
  return contains(group.server_set, server)
             ? shape_.combinations(group.fixed - known_to(only(server))) * group.part_count()
             : 0;
}

std::vector<Type> Scheme::types_for(ServerId server, Policy user) const {
  const auto known = known_to(only(server));
  std::size_t total = 0;
  for (const auto& group : groups_) total += rows_of(group, server) / group.part_count();
  std::vector<Type> types;
  types.reserve(total);
  // Round k takes the k-th type of each group, with k read as the values of the attributes that the
  // server does not know. The order therefore depends on no hidden attribute.
  for (std::size_t k = 0; types.size() < total; ++k) {
    for (const auto& group : groups_) {
      if (!contains(group.server_set, server)) continue;
      auto rank = raw(shape_.first_like(user, known & group.fixed));
      auto digits = k;
      const auto others = members(group.fixed - known);
      for (auto at = others.size(); at-- > 0;) {
        rank += digits % shape_.size(others[at]) * shape_.stride(others[at]);
        digits /= shape_.size(others[at]);
      }
      // A digit is left over once k has passed the group's last type.
      if (digits == 0) types.push_back({group.fixed, as<Policy>(rank), group.name});
    }
  }
  return types;
}

Scheme::Load Scheme::load(ServerSet servers) const {
  Load load;
  for (const auto server : members(servers)) {
    for (const auto& group : groups_) {
      const auto rows = rows_of(group, server);
      const auto with_stamp = rows + (contains(group.guard_rows, server) ? 1 : 0);
      load.rows += with_stamp;
      load.coefficients += rows * group.coefficient_count;
      // A lone server's row is one share, and another's may pick every share of every message.
      const auto times_served =
          group.is_lone() ? rows / group.part_count() : rows * group.message_count;
      for (const auto& share : group.shares) {
        load.most_terms +=
            times_served * (share.chunks.size() + share.masks.size() + group.guard_terms);
      }
      load.most_terms += with_stamp * (group.random_count() + 2);
      load.shift_bits += with_stamp * group.shift_bits;
    }
  }
  return load;
}

}  // namespace dapac
