#pragma once

#include <array>
#include <bit>

#include "base/ids.hpp"

namespace dapac {

/// An element of a scheme's field, as the number whose bits are its polynomial's coefficients.
enum class Factor : std::uint8_t { one = 1 };

/// GF(2^m). It enters no server and no audit: a chunk is cut into m parts, and a factor is then an
/// m×m matrix of bits.
class Field {
 public:
  static constexpr std::size_t largest = 256;

  /// `size` is a power of two, from 2 to `largest`.
  constexpr explicit Field(std::size_t size = 2) : size_(size) {}

  [[nodiscard]] constexpr std::size_t size() const { return size_; }
  [[nodiscard]] constexpr std::size_t parts() const {
    return static_cast<std::size_t>(std::countr_zero(size_));
  }

  [[nodiscard]] constexpr Factor times(Factor one, Factor other) const {
    constexpr std::array<std::uint64_t, 8> polynomials{3, 7, 11, 19, 37, 67, 131, 285};
    std::uint64_t product = 0;
    for (auto shifted = raw(one), rest = raw(other); rest != 0; rest /= 2) {
      if (rest % 2 == 1) product ^= shifted;
      shifted *= 2;
      if (shifted >= size_) shifted ^= polynomials.at(parts() - 1);
    }
    return as<Factor>(product);
  }

  /// Whether part `from` of x goes into part `to` of `factor` · x.
  [[nodiscard]] constexpr bool carries(Factor factor, std::size_t from, std::size_t to) const {
    return (raw(times(factor, as<Factor>(std::uint64_t{1} << from))) >> to & 1U) != 0;
  }

 private:
  std::size_t size_;
};

}  // namespace dapac
