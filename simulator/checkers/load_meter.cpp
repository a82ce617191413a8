#include "simulator/checkers/load_meter.hpp"

namespace dapac {

void LoadMeter::begin_step(Micros time, StepResult& step) {
  began_at_ = time;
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

void LoadMeter::end_step(Micros time, StepResult& step) {
  const auto& compute = scenario_.network.compute;
  for (std::size_t server = 0; server < compute.size(); ++server) {
    step.load[server].busy = {micros_in(busy_[server]),
                              compute[server].cores * micros_in(time - began_at_)};
  }
}

}  // namespace dapac
