#pragma once

#include <optional>
#include <span>
#include <vector>

#include "base/ids.hpp"

namespace dapac {

constexpr std::size_t max_attributes = 24;
constexpr std::size_t max_values = 100'000;
constexpr std::size_t max_policies = std::size_t{1} << 24;

/// A set of servers or attributes, one bit each.
enum class ServerSet : std::uint32_t {};

constexpr bool contains(ServerSet set, ServerId server) {
  return (raw(set) >> raw(server) & 1U) != 0;
}

constexpr ServerSet set_of(std::span<const ServerId> servers) {
  std::uint64_t bits = 0;
  for (const auto server : servers) bits |= std::uint64_t{1} << raw(server);
  return as<ServerSet>(bits);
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
  [[nodiscard]] auto policies() const { return each<Policy>(policy_count()); }
  [[nodiscard]] std::size_t size(ServerId attribute) const { return sizes_[raw(attribute)]; }
  /// The distance between two policies that differ by one in this attribute alone.
  [[nodiscard]] std::size_t stride(ServerId attribute) const { return strides_[raw(attribute)]; }

  [[nodiscard]] Value value(Policy policy, ServerId attribute) const {
    return as<Value>(raw(policy) / stride(attribute) % size(attribute));
  }
  [[nodiscard]] Policy with(Policy policy, ServerId attribute, Value replacement) const {
    const auto others = raw(policy) - raw(value(policy, attribute)) * stride(attribute);
    return as<Policy>(others + raw(replacement) * stride(attribute));
  }
  /// The first policy that agrees with `policy` on `attributes`.
  [[nodiscard]] Policy first_like(Policy policy, std::span<const ServerId> attributes) const;
  /// Every policy that agrees with `policy` on `attributes`.
  [[nodiscard]] std::vector<Policy> all_like(Policy policy,
                                             std::span<const ServerId> attributes) const;
  /// How many ways there are to give values to `attributes`.
  [[nodiscard]] std::size_t combinations(std::span<const ServerId> attributes) const;

 private:
  std::vector<std::size_t> sizes_;
  std::vector<std::size_t> strides_;
};

}  // namespace dapac
