#include "simulator/trace/timeline.hpp"

#include <algorithm>

namespace dapac {

namespace {

constexpr Micros::rep most_periods = 128;

void merge_periods(Timeline::Period& into, const Timeline::Period& later) {
  into.responses += later.responses;
  into.has_outage = into.has_outage || later.has_outage;
  into.total_response_us += later.total_response_us;
  into.longest_response = std::max(into.longest_response, later.longest_response);
  std::ranges::transform(
      into.longest_queue, later.longest_queue, into.longest_queue.begin(),
      [](std::uint64_t one, std::uint64_t other) { return std::max(one, other); });
}

}  // namespace

Timeline::Period& Timeline::period_at(Micros time) {
  // When the periods run out, each two become one of twice the length.
  for (; time / length_ >= most_periods; length_ *= 2) {
    std::vector<Period> merged;
    for (std::size_t at = 0; at < periods_.size(); ++at) {
      if (at % 2 == 0) merged.push_back(periods_[at]);
      if (at % 2 == 1) merge_periods(merged.back(), periods_[at]);
    }
    periods_ = std::move(merged);
  }
  // A queue keeps its length through periods in which nothing happens to it.
  const auto number = static_cast<std::size_t>(time / length_);
  if (number >= periods_.size()) periods_.resize(number + 1, {0, 0, {}, queues_, in_outage_});
  return periods_[number];
}

void Timeline::add_response(Micros time, Micros response) {
  auto& period = period_at(time);
  ++period.responses;
  period.total_response_us += static_cast<double>(response.count());
  period.longest_response = std::max(period.longest_response, response);
}

void Timeline::set_queue(Micros time, std::size_t place, std::uint64_t length) {
  auto& longest = period_at(time).longest_queue[place];
  longest = std::max(longest, length);
  queues_[place] = length;
}

void Timeline::set_outage(Micros time, bool is_on) {
  period_at(time).has_outage = true;
  in_outage_ = is_on;
}

}  // namespace dapac
