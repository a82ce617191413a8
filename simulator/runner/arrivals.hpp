#pragma once

#include <span>
#include <utility>

#include "base/fraction.hpp"
#include "base/random.hpp"
#include "simulator/scenario/pacing.hpp"

namespace dapac {

/// The times of a Poisson process. It uses whole numbers only, since `std::log` may differ in its
/// last bit between libraries, and a seed must give the same times everywhere.
class Arrivals {
 public:
  Arrivals(std::span<const ArrivalRate> rates, Micros start, const Key& key)
      : rates_(rates), start_(start), random_(key) {}

  Micros next() {
    gaps_ += exponential();
    // What is left of a gap when a rate ends goes on at the next rate.
    for (; rates_.front().length && gaps_ >= gaps_in(rates_.front()); rates_ = rates_.subspan(1)) {
      gaps_ -= gaps_in(rates_.front());
      start_ += *rates_.front().length;
    }
    const auto rate = rates_.front().per_second;
    const auto micros = gaps_ * std::micro::den * rate.denominator() / rate.numerator();
    return start_ + Micros(static_cast<Micros::rep>(micros >> 32));
  }

 private:
  /// The mean number of users who come while a rate holds, in units of 2^−32.
  static __uint128_t gaps_in(const ArrivalRate& rate) {
    const auto above =
        __uint128_t{rate.per_second.numerator()} * static_cast<std::uint64_t>(rate.length->count());
    const auto below = __uint128_t{rate.per_second.denominator()} * std::micro::den;
    return (above / below << 32) + (above % below << 32) / below;
  }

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

  /// The present rate, and those to come. It began at `start_`.
  std::span<const ArrivalRate> rates_;
  Micros start_;
  Random random_;
  /// Their sum since `start_`, unrounded, so that no error adds up.
  __uint128_t gaps_ = 0;
};

}  // namespace dapac
