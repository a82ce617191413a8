#pragma once

#include <vector>

#include "base/ids.hpp"

namespace dapac {

/// Response times and queues over a run of any length, in a bounded number of equal periods.
class Timeline {
 public:
  struct Period {
    std::uint64_t responses = 0;
    double total_response_us = 0;
    Micros longest_response{};
    /// For each replica in its place, the most queries that waited.
    std::vector<std::uint64_t> longest_queue;
    /// Whether some server was out for any of it.
    bool has_outage = false;
  };

  explicit Timeline(std::size_t replicas) : queues_(replicas) {}

  /// Each takes its events in order of time.
  void add_response(Micros time, Micros response);
  void set_queue(Micros time, std::size_t place, std::uint64_t length);
  void set_outage(Micros time, bool is_on);

  [[nodiscard]] const std::vector<Period>& periods() const { return periods_; }
  [[nodiscard]] Micros period_length() const { return length_; }

 private:
  Period& period_at(Micros time);

  Micros length_{1};
  std::vector<Period> periods_;
  /// As they are now.
  std::vector<std::uint64_t> queues_;
  bool in_outage_ = false;
};

}  // namespace dapac
