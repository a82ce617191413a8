#include "simulator/checkers/response_meter.hpp"
#include <fmt/format.h>
#include <algorithm>

namespace dapac {

ResponseTimes::ResponseTimes(std::string_view key, const Step& plan) : key_(key) {
  for (const auto& comparison : plan.comparisons) {
    if (comparison.percentile && comparison.key.starts_with(key)) expected_.push_back(&comparison);
  }
  if (!expected_.empty()) exact_.reserve(plan.retrievals());
}

void ResponseTimes::add(Micros response) {
  rounded_.add(response);
  if (!expected_.empty()) exact_.push_back(response);
}

void ResponseTimes::publish(StepResult& step) {
  const auto key_of = [&](std::string_view name) { return fmt::format("{}.{}", key_, name); };
  if (rounded_.empty()) {
    step.leave_out(key_of("mean"));
    for (const auto& one : percentiles) step.leave_out(key_of(one.name));
    return;
  }
  step_figure(key_of("mean")).set(step, {micros_in(rounded_.mean()), 1});
  for (const auto& one : percentiles) {
    step_figure(key_of(one.name)).set(step, {micros_in(rounded_.percentile(one.percent())), 1});
  }
  step.unrounded[key_of("mean")] = rounded_.unrounded_mean();
  std::ranges::sort(exact_);
  for (const auto* comparison : expected_) {
    const auto rank = nearest_rank(comparison->percentile.value(), exact_.size());
    step.unrounded[comparison->key] = {micros_in(exact_[rank - 1]), 1};
  }
}

ResponseMeter::ResponseMeter(Micros began_at, const Step& plan)
    : began_at_(began_at),
      counted_from_(began_at + plan.pacing().warmup),
      all_("response_us", plan),
      retrieved_("retrieved_us", plan) {}

void ResponseMeter::count(Micros time, const event::Finished& finished, Outcome outcome) {
  last_end_ = time;
  if (outcome == Outcome::retrieved && time >= counted_from_) ++messages_;
  // A user who comes back for another try is still waiting.
  if (finished.comes_back || finished.arrived_at < counted_from_) return;
  if (finished.arrived_at > counted_from_) ++arrivals_;
  last_arrival_ = std::max(last_arrival_, finished.arrived_at);
  held_up_ = std::max(held_up_, finished.held_up);
  all_.add(time - finished.arrived_at);
  if (outcome == Outcome::retrieved) retrieved_.add(time - finished.arrived_at);
}

void ResponseMeter::end_step(StepResult& step) {
  step.elapsed = last_end_ - began_at_;
  const auto set_rate = [&](std::string_view key, std::uint64_t count, Micros until) {
    if (until <= counted_from_) return step.leave_out(key);
    step_figure(key).set(step, {count * std::micro::den, micros_in(until - counted_from_)});
  };
  set_rate("throughput", messages_, last_end_);
  set_rate("offered", arrivals_, last_arrival_);
  step.held_up = held_up_;
  all_.publish(step);
  retrieved_.publish(step);
}

}  // namespace dapac
