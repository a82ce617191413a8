#pragma once

#include <cmath>
#include <numbers>

namespace dapac {

// `std::exp` and `std::log` may differ in the last bit between libraries, and so must not decide a
// run. These use only operations that IEEE 754 rounds exactly. Both are good to about 13 digits.

inline double portable_exp(double x) {
  constexpr double least = -700;
  if (x < least) return 0;
  const auto doublings = std::floor(x / std::numbers::ln2 + 0.5);
  const auto rest = x - doublings * std::numbers::ln2;
  double sum = 1;
  for (int term = 11; term > 0; --term) sum = 1 + sum * rest * (1.0 / term);
  return std::ldexp(sum, static_cast<int>(doublings));
}

/// Of a positive number.
inline double portable_log(double x) {
  int doublings = 0;
  const auto rest = std::frexp(x * std::numbers::sqrt2, &doublings) * std::numbers::sqrt2;
  // log(r) = 2 artanh((r − 1) / (r + 1)), and r is within a factor of √2 of 1.
  const auto ratio = (rest - 1) / (rest + 1);
  double sum = 0;
  for (int odd = 17; odd > 0; odd -= 2) sum = 1.0 / odd + sum * ratio * ratio;
  return 2 * ratio * sum + (doublings - 1) * std::numbers::ln2;
}

}  // namespace dapac
