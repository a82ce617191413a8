#include "protocol/scheme.hpp"

#include <algorithm>
#include <stdexcept>

namespace dapac {
namespace {

Group make_group(const Description& scheme, const Shape& shape, std::size_t number) {
  Group group{scheme.groups[number], number};
  const auto& [servers, serve, reads_all, witness, locked_by] = scheme.groups[number];
  group.fixed = scheme.public_attributes | (reads_all ? ServerSet{} : group.server_set);
  // A lone server takes no coefficients, so a type must fix all that its share depends on.
  if (group.is_lone()) {
    if (!serve.chunks.empty() || locked_by != ServerSet{}) group.fixed = shape.all();
    for (const auto mask : serve.masks) group.fixed = group.fixed | scheme.masks[mask].attributes;
  }
  group.type_count = shape.combinations(group.fixed);
  if (!group.is_lone()) group.coefficient_count = shape.policy_count() / group.type_count;
  if (witness) {
    // A gate enforces each of the three attributes that the pair's types do not fix.
    group.gated = (group.server_set | only(*witness)) - group.fixed;
    group.shift_bits =
        static_cast<std::size_t>(std::countr_zero(std::bit_ceil(group.coefficient_count)));
  }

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
    : description_(std::move(description)),
      shape_(std::move(shape)),
      decoder_(solve_decoder(description_)) {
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
    lockers_ = lockers_ | group.locked_by;
    asked_ = asked_ | group.server_set | group.locked_by;
    if (!group.witness) continue;
    witnessed_ = group.number;
    asked_ = asked_ | only(*group.witness);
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
  auto smallest = shape_.attribute_count();
  for (const auto& group : groups_) {
    if (!group.is_lone()) smallest = std::min(smallest, group.servers.size());
  }
  return smallest - 1;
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

void Group::list_picked(Type type, const Bits& coefficients,
                        std::vector<PickedMessage>& picked) const {
  if (is_lone()) return picked.assign(1, {0, type.member});
  picked.resize(coefficient_count);
  std::size_t kept = 0;
  // Every message is written and only the picked are kept: a branch on a coin is slower.
  for_each_message(type, [&](std::size_t position, Policy message) {
    picked[kept] = {static_cast<std::uint32_t>(position), message};
    kept += coefficients[position] ? 1U : 0U;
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
             ? shape_.combinations(group.fixed - known_to(only(server)))
             : 0;
}

std::vector<Type> Scheme::types_for(ServerId server, Policy user) const {
  const auto known = known_to(only(server));
  std::size_t total = 0;
  for (const auto& group : groups_) total += rows_of(group, server);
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
      const auto with_stamp = rows + (group.witness == server ? 1 : 0);
      load.rows += with_stamp;
      load.coefficients += rows * group.coefficient_count;
      const auto of_a_message = group.serve.chunks.size() + group.serve.masks.size() +
                                (group.witness ? 1 + members(group.gated).size() : 0) +
                                (group.locked_by != ServerSet{} ? 1 : 0);
      const auto pads_and_gate = group.servers.size() + 1;
      load.most_terms += rows * std::max<std::size_t>(group.coefficient_count, 1) * of_a_message +
                         with_stamp * pads_and_gate;
      load.shift_bits += with_stamp * group.shift_bits;
    }
  }
  return load;
}

}  // namespace dapac
