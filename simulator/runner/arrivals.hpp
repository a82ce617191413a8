#pragma once

#include <utility>

#include "base/fraction.hpp"
#include "base/random.hpp"

namespace dapac {

/// The times of a Poisson process. It uses whole numbers only, since `std::log` may differ in its
/// last bit between libraries, and a seed must give the same times everywhere.
class Arrivals {
 public:
  Arrivals(Fraction per_second, Micros start, const Key& key)
      : per_second_(per_second), start_(start), random_(key) {}

  Micros next() {
    gaps_ += exponential();
    const auto micros =
        gaps_ * std::micro::den * per_second_.denominator() / per_second_.numerator();
    return start_ + Micros(static_cast<Micros::rep>(micros >> 32));
  }

 private:
  /// With mean 1, in units of 2^−32, by von Neumann's method. A uniform x that begins a falling run
  /// of odd length, which has the probability e^−x, is the fraction. Each failure adds 1.
  std::uint64_t exponential() {
    for (std::uint64_t whole = 0;; ++whole) {
      const auto first = random_.half_word();
      bool is_odd = true;
      for (auto last = first, next = random_.half_word(); next < last;
           last = std::exchange(next, random_.half_word())) {
        is_odd = !is_odd;
      }
      if (is_odd) return whole << 32 | first;
    }
  }

  Fraction per_second_;
  Micros start_;
  Random random_;
  /// Their sum, unrounded, so that no error adds up.
  __uint128_t gaps_ = 0;
};

}  // namespace dapac
