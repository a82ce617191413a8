#pragma once

#include <array>
#include <map>

#include <string_view>
#include "base/fraction.hpp"
#include "base/ids.hpp"

namespace dapac {

struct Percentile {
  std::string_view name;
  std::uint64_t per_thousand;

  [[nodiscard]] Fraction percent() const { return {per_thousand, 10}; }
};

/// Those that results and summaries give.
constexpr auto percentiles = std::to_array<Percentile>(
    {{"p50", 500}, {"p90", 900}, {"p95", 950}, {"p99", 990}, {"p99.9", 999}, {"max", 1000}});

/// The place from 1 of a percentile above 0, among `count` sorted values.
inline std::uint64_t nearest_rank(Fraction percent, std::uint64_t count) {
  const auto whole = __uint128_t{100} * percent.denominator();
  return static_cast<std::uint64_t>((__uint128_t{percent.numerator()} * count + whole - 1) / whole);
}

/// Durations rounded down to four digits, so that any number of them fits in bounded memory.
class Histogram {
 public:
  void add(Micros duration) {
    Micros::rep step = 1;
    while (duration.count() / step >= 10'000) step *= 10;
    ++counts_[duration / step * step];
    ++total_;
    sum_ += static_cast<std::uint64_t>(duration.count());
    longest_ = std::max(longest_, duration);
  }

  /// By nearest rank. The hundredth is exact.
  [[nodiscard]] Micros percentile(Fraction percent) const {
    if (percent == Fraction(100, 1)) return longest_;
    const auto rank = nearest_rank(percent, total_);
    std::uint64_t seen = 0;
    for (const auto& [duration, count] : counts_) {
      seen += count;
      if (seen >= rank) return duration;
    }
    return longest_;
  }

  /// In microseconds. If the sum outgrows a fraction, it lies between the same two whole numbers as
  /// the true mean.
  [[nodiscard]] Fraction unrounded_mean() const {
    if (sum_ <= UINT64_MAX) return {static_cast<std::uint64_t>(sum_), total_};
    return {2 * static_cast<std::uint64_t>(sum_ / total_) + (sum_ % total_ != 0 ? 1 : 0), 2};
  }

  /// To the nearest microsecond. It is not empty.
  [[nodiscard]] Micros mean() const {
    return Micros(static_cast<Micros::rep>((sum_ + total_ / 2) / total_));
  }

  [[nodiscard]] bool empty() const { return total_ == 0; }

 private:
  std::map<Micros, std::uint64_t> counts_;
  std::uint64_t total_ = 0;
  __uint128_t sum_ = 0;
  Micros longest_{};
};

}  // namespace dapac
