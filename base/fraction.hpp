#pragma once

#include <algorithm>
#include <cmath>
#include <compare>
#include <cstdint>
#include <numeric>
#include <string>

namespace dapac {

/// An exact proportion or rate, in lowest terms. A proportion of nothing is 0.
class Fraction {
 public:
  Fraction() = default;
  Fraction(std::uint64_t numerator, std::uint64_t denominator) {
    if (denominator == 0) return;
    const auto common = std::gcd(numerator, denominator);
    numerator_ = numerator / common;
    denominator_ = denominator / common;
  }

  [[nodiscard]] std::uint64_t numerator() const { return numerator_; }
  [[nodiscard]] std::uint64_t denominator() const { return denominator_; }

  [[nodiscard]] double real() const {
    return static_cast<double>(numerator_) / static_cast<double>(denominator_);
  }

  /// To nine places, for JSON.
  [[nodiscard]] double decimal() const { return std::round(real() * 1e9) / 1e9; }

  [[nodiscard]] std::string text() const {
    return std::to_string(numerator_) +
           (denominator_ == 1 ? "" : "/" + std::to_string(denominator_));
  }

  Fraction operator/(Fraction other) const {
    return {numerator_ * other.denominator_, denominator_ * other.numerator_};
  }
  bool operator==(const Fraction&) const = default;
  std::strong_ordering operator<=>(Fraction other) const {
    return __uint128_t{numerator_} * other.denominator_ <=>
           __uint128_t{other.numerator_} * denominator_;
  }

 private:
  std::uint64_t numerator_ = 0;
  std::uint64_t denominator_ = 1;
};

/// A probability in whole billionths, so that no rounding can decide a run.
enum class Billionths : std::uint32_t { certain = 1'000'000'000 };

/// In whole billionths, and from 0 to 1.
inline Fraction proportion_near(double proportion) {
  constexpr auto whole = static_cast<std::uint64_t>(Billionths::certain);
  return {static_cast<std::uint64_t>(std::llround(std::clamp(proportion, 0.0, 1.0) * whole)),
          whole};
}

}  // namespace dapac
