#pragma once

#include <bit>
#include <boost/container/static_vector.hpp>
#include <optional>
#include <span>
#include <vector>

#include <functional>
#include "base/ids.hpp"
#include "base/lists.hpp"

namespace dapac {

constexpr std::size_t max_attributes = 24;
constexpr std::size_t max_values = 100'000;
constexpr std::size_t max_policies = std::size_t{1} << 24;

/// A set of servers or attributes, one bit each.
enum class ServerSet : std::uint32_t {};

constexpr ServerSet operator|(ServerSet one, ServerSet other) {
  return as<ServerSet>(raw(one) | raw(other));
}
constexpr ServerSet operator&(ServerSet one, ServerSet other) {
  return as<ServerSet>(raw(one) & raw(other));
}
constexpr ServerSet operator-(ServerSet one, ServerSet other) {
  return as<ServerSet>(raw(one) & ~raw(other));
}
constexpr ServerSet only(ServerId server) { return as<ServerSet>(std::uint64_t{1} << raw(server)); }
constexpr ServerSet first_servers(std::size_t count) {
  return as<ServerSet>((std::uint64_t{1} << count) - 1);
}
constexpr bool contains(ServerSet set, ServerSet part) { return (set & part) == part; }
constexpr bool contains(ServerSet set, ServerId server) { return contains(set, only(server)); }

constexpr ServerSet set_of(std::span<const ServerId> servers) {
  ServerSet set{};
  for (const auto server : servers) set = set | only(server);
  return set;
}

/// In rising order.
inline auto members(ServerSet set) {
  boost::container::static_vector<ServerId, 32> servers;
  for (auto bits = raw(set); bits != 0; bits &= bits - 1) {
    servers.push_back(static_cast<ServerId>(std::countr_zero(bits)));
  }
  return servers;
}

/// The first `most` sets of `size` out of `count` servers, in the order of a dictionary.
std::vector<ServerSet> sets_of_size(std::size_t size, std::size_t count,
                                    std::size_t most = SIZE_MAX);

/// By size, and then in the order of a dictionary.
void sort_smallest_first(std::vector<ServerSet>& sets);

/// Each set out of `among` that passes the test while no part of it does, with the smallest first.
std::vector<ServerSet> minimal_sets(ServerSet among, const std::function<bool(ServerSet)>& passes);

/// How many values each attribute has. Unlike a `Shape`, they may make too many policies to run.
using Sizes = std::vector<std::size_t>;

/// How many ways there are to give values to `attributes`.
template <class Count = std::size_t>
Count combinations(const Sizes& sizes, ServerSet attributes) {
  Count count = 1;
  for (const auto attribute : members(attributes)) {
    count *= static_cast<Count>(sizes[raw(attribute)]);
  }
  return count;
}

/// How many values each attribute has, and so how policies are numbered.
class Shape {
 public:
  /// Throws `std::invalid_argument` unless `fits(sizes)`.
  explicit Shape(std::vector<std::size_t> sizes);
  /// Whether there are two or more attributes of two or more values, within the limits.
  static bool fits(std::span<const std::size_t> sizes);

  [[nodiscard]] std::size_t attribute_count() const { return sizes_.size(); }
  [[nodiscard]] const std::vector<std::size_t>& sizes() const { return sizes_; }
  [[nodiscard]] std::size_t policy_count() const { return sizes_[0] * strides_[0]; }
  [[nodiscard]] auto servers() const { return each<ServerId>(attribute_count()); }
  [[nodiscard]] ServerSet all() const { return first_servers(attribute_count()); }
  [[nodiscard]] auto policies() const { return each<Policy>(policy_count()); }
  [[nodiscard]] std::size_t size(ServerId attribute) const { return sizes_[raw(attribute)]; }
  /// The distance between two policies that differ by one in this attribute alone.
  [[nodiscard]] std::size_t stride(ServerId attribute) const { return strides_[raw(attribute)]; }

  [[nodiscard]] Value value(Policy policy, ServerId attribute) const {
    // Narrow numbers divide faster.
    return as<Value>(static_cast<std::uint32_t>(policy) /
                     static_cast<std::uint32_t>(stride(attribute)) %
                     static_cast<std::uint32_t>(size(attribute)));
  }
  [[nodiscard]] Policy with(Policy policy, ServerId attribute, Value replacement) const {
    const auto others = raw(policy) - raw(value(policy, attribute)) * stride(attribute);
    return as<Policy>(others + raw(replacement) * stride(attribute));
  }
  /// `policy`, with the values that `source` has in `attributes`.
  [[nodiscard]] Policy with(Policy policy, ServerSet attributes, Policy source) const {
    return as<Policy>(raw(first_like(policy, all() - attributes)) +
                      raw(first_like(source, attributes)));
  }
  /// The first policy that agrees with `policy` on `attributes`.
  [[nodiscard]] Policy first_like(Policy policy, ServerSet attributes) const;
  [[nodiscard]] ServerSet differing(Policy one, Policy other) const;
  /// Every policy that agrees with `policy` on `attributes`.
  [[nodiscard]] std::vector<Policy> all_like(Policy policy, ServerSet attributes) const;
  [[nodiscard]] std::size_t combinations(ServerSet attributes) const {
    return dapac::combinations(sizes_, attributes);
  }

 private:
  std::vector<std::size_t> sizes_;
  std::vector<std::size_t> strides_;
};

}  // namespace dapac
