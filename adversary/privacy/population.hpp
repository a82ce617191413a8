#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>
#include "base/ids.hpp"
#include "base/random.hpp"

namespace dapac {

/// How many people have each policy. It is what servers know before any query.
class Population {
 public:
  struct Entry {
    Policy policy{};
    std::uint64_t people = 0;
  };

  /// In all. JSON readers hold such numbers exactly.
  static constexpr std::uint64_t most_people = 1'000'000'000'000'000;

  /// `names` is empty, or has one for each row. Throws `std::invalid_argument` unless there are
  /// from 1 to `most_people`.
  Population(std::string source, std::vector<Entry> rows, std::vector<std::string> names = {});

  /// Where it comes from, for a sentence.
  [[nodiscard]] const std::string& source() const { return source_; }
  /// As they were given.
  [[nodiscard]] std::span<const Entry> rows() const { return rows_; }
  [[nodiscard]] std::span<const std::string> names() const { return names_; }
  /// Each policy that somebody has, in rising order.
  [[nodiscard]] std::span<const Entry> entries() const { return entries_; }
  [[nodiscard]] std::uint64_t people() const { return people_up_to_.back(); }
  /// Its place among the `entries`, if anybody has it.
  [[nodiscard]] std::optional<std::size_t> place_of(Policy policy) const;
  /// The policy of a person chosen at random. The order of the rows does not matter.
  [[nodiscard]] Policy draw(Random& random) const;
  [[nodiscard]] std::size_t memory_bytes() const;

 private:
  std::string source_;
  std::vector<Entry> rows_;
  std::vector<std::string> names_;
  std::vector<Entry> entries_;
  /// For each entry, with its own.
  std::vector<std::uint64_t> people_up_to_;
};

}  // namespace dapac
