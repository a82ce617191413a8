#pragma once

#include <chrono>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <ranges>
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

using Micros = std::chrono::microseconds;

constexpr double seconds_in(Micros time) { return std::chrono::duration<double>(time).count(); }
/// Of a time that is not negative.
constexpr std::uint64_t micros_in(Micros time) { return static_cast<std::uint64_t>(time.count()); }

struct RetrievalId {
  Holder holder{};
  Sequence sequence{};
  auto operator<=>(const RetrievalId&) const = default;
};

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

}  // namespace dapac
