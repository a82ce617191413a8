#include "protocol/scheme.hpp"

#include <algorithm>
#include <stdexcept>

namespace dapac {
namespace {

using Memberships = std::vector<std::vector<ServerId>>;

Memberships every_pair(std::size_t servers) {
  Memberships pairs;
  for (std::size_t low = 0; low < servers; ++low) {
    for (auto high = low + 1; high < servers; ++high) {
      pairs.push_back({as<ServerId>(low), as<ServerId>(high)});
    }
  }
  return pairs;
}

/// Every run of `width` servers around a ring. There is one run of them all.
Memberships every_run(std::size_t servers, std::size_t width) {
  Memberships runs(width == servers ? 1 : servers);
  for (std::size_t start = 0; start < runs.size(); ++start) {
    for (std::size_t step = 0; step < width; ++step) {
      runs[start].push_back(as<ServerId>((start + step) % servers));
    }
    std::ranges::sort(runs[start]);
  }
  return runs;
}

Group make_group(const Shape& shape, std::size_t number, const std::vector<ServerId>& servers) {
  const auto types = shape.combinations(servers);
  Group group{number, servers, set_of(servers), types, shape.policy_count() / types, {}};
  bool adjacent = false;
  for (const auto attribute : shape.servers()) {
    const bool open = !contains(group.set, attribute);
    if (open && !adjacent) group.open.push_back({1, 1});
    if (open) {
      group.open.back() = {group.open.back().size * shape.size(attribute), shape.stride(attribute)};
    }
    adjacent = open;
  }
  if (group.open.empty()) group.open.push_back({1, 1});
  return group;
}

}  // namespace

Scheme::Scheme(SchemeKind kind, Shape shape, std::size_t collusion)
    : kind_(kind), shape_(std::move(shape)) {
  const auto servers = shape_.attribute_count();
  if (collusion < 1 || collusion >= servers) throw std::invalid_argument("collusion out of range");
  const auto width = kind == SchemeKind::naive ? servers : collusion + 1;
  const auto memberships = users_pick_chunks() ? every_pair(servers) : every_run(servers, width);
  for (const auto& members : memberships) {
    groups_.push_back(make_group(shape_, groups_.size(), members));
  }
  const auto shares = groups_.size();
  code_ = share_code(users_pick_chunks() ? shares : std::min(width, shares), shares);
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

const Group* Scheme::find_group(Type type) const {
  const auto found = std::ranges::find(groups_, type.fixed, &Group::set);
  return found == groups_.end() ? nullptr : &*found;
}

const Group& Scheme::group_of(Type type) const {
  const auto* group = find_group(type);
  if (group == nullptr) throw std::logic_error("a type that the scheme lacks");
  return *group;
}

std::vector<Type> Scheme::types_for(ServerId server, Value value) const {
  const auto total = load(server).rows;
  std::vector<Type> types;
  types.reserve(total);
  for (std::size_t k = 0; types.size() < total; ++k) {
    for (const auto& group : groups_) {
      if (!contains(group.set, server) || k * shape_.size(server) >= group.type_count) continue;
      auto rank = raw(value) * shape_.stride(server);
      auto digits = k;
      for (const auto other : std::views::reverse(group.servers)) {
        if (other == server) continue;
        rank += digits % shape_.size(other) * shape_.stride(other);
        digits /= shape_.size(other);
      }
      types.push_back({group.set, as<Policy>(rank)});
    }
  }
  return types;
}

Scheme::Load Scheme::load(ServerId server) const {
  Load load;
  for (const auto& group : groups_) {
    if (!contains(group.set, server)) continue;
    const auto rows = group.type_count / shape_.size(server);
    load.rows += rows;
    load.coefficients += rows * group.messages_per_type;
  }
  return load;
}

Scheme::Load Scheme::total_load() const {
  Load total;
  for (const auto server : shape_.servers()) {
    const auto one = load(server);
    total.rows += one.rows;
    total.coefficients += one.coefficients;
  }
  return total;
}

}  // namespace dapac
