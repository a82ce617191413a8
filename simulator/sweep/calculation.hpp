#pragma once

#include "simulator/scenario/formulas.hpp"

namespace dapac {

/// Up to here, every calculated count fits in 64 bits.
constexpr std::uint64_t max_calculated_policies = 1'000'000'000'000;

/// What a scheme needs beyond the paper's model. Only schemes with the same conditions are rivals.
struct Conditions {
  /// By name.
  std::vector<std::string> public_attributes{};
  bool has_locks = false;
  bool reads_all = false;
  // NOLINTNEXTLINE(readability-implicit-bool-conversion): it is in what the compiler writes.
  auto operator<=>(const Conditions&) const = default;
};

/// What follows from a scheme's description and the numbers of values, with nothing run.
struct Calculation {
  /// A built-in scheme's own, or else counted from the file. A file's theft in one retrieval is
  /// then only what no cheater can pass.
  Formulas formulas;
  bool is_of_a_file = false;
  /// Padded to whole chunks.
  std::uint64_t message_bytes = 0;
  /// With the keys of locks.
  double download_bytes = 0;
  std::uint64_t key_bytes = 0;
  std::uint64_t upload_bits = 0;
  /// Over the user's coins. One retrieval lies further from it than `read_margin` less than once
  /// in 10^9 times.
  double read_bytes_mean = 0;
  double read_margin = 0;
  bool leaks = false;
  Conditions conditions{};
  ServerSet public_attributes{};
  ServerSet readers_of_all{};
  std::vector<std::string> reader_names{};
  /// How many servers may collude without making up a group.
  std::size_t collusion = 0;
  /// How many may collude and learn nothing. Public attributes can leave a group nothing to learn.
  std::size_t withstands = 0;

  [[nodiscard]] double common_randomness_bytes() const {
    return formulas.common_randomness.real() * static_cast<double>(message_bytes);
  }
};

bool is_calculable(const Sizes& sizes);

/// The scheme fits so many attributes, and the sizes are calculable.
Calculation calculate(const SchemeChoice& choice, const std::vector<std::string>& names,
                      const Sizes& sizes, std::size_t collusion, std::uint64_t message_bytes);

}  // namespace dapac
