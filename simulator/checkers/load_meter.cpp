#include "simulator/checkers/load_meter.hpp"

namespace dapac {

void LoadMeter::begin_step(Micros time, const Step& plan, StepResult& step) {
  began_at_ = time;
  responses_ = {};
  each_response_.reset();
  if (plan.expects_a_percentile()) each_response_.emplace().reserve(plan.retrievals());
  busy_.assign(scenario_.attributes.size(), {});
  step.load.resize(scenario_.attributes.size());
}

void LoadMeter::count(const event::Served& served, StepResult& step) const {
  add_bytes(step.read_bytes, served.service.read_chunks * scenario_.chunk_bytes());
  add_bytes(step.load[raw(served.service.server)].work_bytes,
            served.service.terms * scenario_.chunk_bytes());
}

void LoadMeter::count(const event::Queued& queued, StepResult& step) {
  auto& longest = step.load[raw(queued.server)].longest_queue;
  longest = std::max<std::uint64_t>(longest, queued.length);
}

void LoadMeter::count(const event::Worked& worked) { busy_[raw(worked.server)] += worked.busy; }

void LoadMeter::count(Micros time, const event::Finished& finished, StepResult& step) {
  step.elapsed = time - began_at_;
  // A user who comes back for another try is still waiting.
  if (finished.comes_back) return;
  responses_.add(time - finished.arrived_at);
  if (each_response_) each_response_->push_back(time - finished.arrived_at);
}

void LoadMeter::end_step(Micros time, StepResult& step) {
  const auto count_of = [](Micros length) { return static_cast<std::uint64_t>(length.count()); };
  const auto& compute = scenario_.network.compute;
  for (std::size_t server = 0; server < compute.size(); ++server) {
    step.load[server].busy = {count_of(busy_[server]),
                              compute[server].cores * count_of(time - began_at_)};
  }
  step.throughput = {value_at(step.outcomes, Outcome::retrieved) * std::micro::den,
                     count_of(step.elapsed)};
  if (step.elapsed == Micros{}) step.leave_out("throughput");
  if (responses_.empty()) {
    for (const auto& figure : step_figures) {
      if (figure.key.starts_with("response_us")) step.leave_out(figure.key);
    }
    return;
  }
  step.mean_response = responses_.mean();
  step.p50_response = responses_.percentile(50);
  step.p90_response = responses_.percentile(90);
  step.p99_response = responses_.percentile(99);
  step.max_response = responses_.percentile(100);
  step.unrounded["response_us.mean"] = responses_.unrounded_mean();
  if (!each_response_) return;
  std::ranges::sort(*each_response_);
  for (const auto& [name, percent] : percentiles) {
    const auto rank = (percent * each_response_->size() + 99) / 100;
    step.unrounded[std::string("response_us.") + name] = {count_of((*each_response_)[rank - 1]), 1};
  }
}

}  // namespace dapac
