#pragma once

#include <array>
#include <map>

#include "base/fraction.hpp"
#include "base/ids.hpp"

namespace dapac {

constexpr auto percentiles = std::to_array<std::pair<const char*, std::uint64_t>>(
    {{"p50", 50}, {"p90", 90}, {"p99", 99}, {"max", 100}});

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
  [[nodiscard]] Micros percentile(std::uint64_t percent) const {
    std::uint64_t seen = 0;
    for (const auto& [duration, count] : counts_) {
      seen += count;
      if (percent < 100 && 100 * seen >= percent * total_) return duration;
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
