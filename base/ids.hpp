#pragma once

#include <algorithm>
#include <array>
#include <chrono>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <ranges>
#include <span>
#include <string_view>
#include <type_traits>

namespace dapac {

/// A server, and so the attribute that it verifies.
enum class ServerId : std::uint32_t {};
/// One value of an attribute.
enum class Value : std::uint32_t {};
/// One value for each attribute, as a rank in lexicographic order. It names one message.
enum class Policy : std::uint32_t {};
enum class ChunkIndex : std::uint16_t {};
/// Which of several rows of one type a row is.
enum class Part : std::uint16_t {};
/// The number of one of a witnessed group's stamps, and what a row XORs onto such numbers.
enum class Stamp : std::uint32_t {};
enum class Shift : std::uint32_t {};
/// The opaque id under which a user holds its credentials.
enum class Holder : std::uint64_t {};
enum class Sequence : std::uint64_t {};
enum class Seed : std::uint64_t {};
/// One of the machines of a server, from 0.
enum class Replica : std::uint8_t {};

using Micros = std::chrono::microseconds;

constexpr double seconds_in(Micros time) { return std::chrono::duration<double>(time).count(); }
/// Of a time that is not negative.
constexpr std::uint64_t micros_in(Micros time) { return static_cast<std::uint64_t>(time.count()); }

template <class T>
concept Id = std::is_enum_v<T>;

template <Id T>
constexpr std::uint64_t raw(T id) {
  return static_cast<std::uint64_t>(id);
}

template <Id T>
constexpr T as(std::uint64_t number) {
  return static_cast<T>(number);
}

/// The first `count` ids of a kind.
template <Id T>
constexpr auto each(std::size_t count) {
  return std::views::iota(std::size_t{0}, count) |
         std::views::transform([](std::size_t number) { return as<T>(number); });
}

/// The keyword of an enumerator, from the `keywords` overload beside its enum.
template <Id T>
constexpr std::string_view keyword(T value) {
  return keywords(value).at(raw(value));
}

/// Files, frames and reports count replicas from 1.
constexpr std::uint64_t number_of(Replica replica) { return raw(replica) + 1; }

/// Which replica of each server a retrieval uses. It is empty where no server has several.
class Route {
 public:
  static constexpr std::size_t most_servers = 24;

  [[nodiscard]] bool empty() const { return numbers_[0] == 0; }
  /// The first replica, for a server that it does not name.
  [[nodiscard]] Replica at(ServerId server) const {
    return as<Replica>(std::max<std::uint8_t>(numbers_.at(raw(server)), 1) - 1U);
  }
  /// The servers before this one have been set.
  void set(ServerId server, Replica replica) {
    numbers_.at(raw(server)) = static_cast<std::uint8_t>(number_of(replica));
  }
  /// The `number_of` each server's replica.
  [[nodiscard]] std::span<const std::uint8_t> numbers() const {
    return {numbers_.begin(), std::ranges::find(numbers_, 0)};
  }
  auto operator<=>(const Route&) const = default;

 private:
  std::array<std::uint8_t, most_servers> numbers_{};
};

/// What a retrieval's pads, masks and locks follow from.
struct RetrievalId {
  Holder holder{};
  Sequence sequence{};
  Route route{};
  auto operator<=>(const RetrievalId&) const = default;
};

}  // namespace dapac
