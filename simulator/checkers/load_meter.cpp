#include "simulator/checkers/load_meter.hpp"

namespace dapac {

void LoadMeter::count(Micros time, const event::Served& served, StepResult& step) const {
  add_bytes(step.read_bytes, served.service.read_chunks * scenario_.chunk_bytes());
  if (time < counted_from_) return;
  add_bytes(step.load[raw(served.service.server)].work_bytes,
            served.service.terms * scenario_.chunk_bytes());
}

void LoadMeter::set_queue(Micros time, ServerId server, std::size_t length, StepResult& step) {
  // The length until now counts too, since the warm-up may have left it.
  const auto earlier = std::exchange(servers_[raw(server)].queue_length, length);
  if (time < counted_from_) return;
  auto& longest = step.load[raw(server)].longest_queue;
  longest = std::max<std::uint64_t>({longest, earlier, length});
}

void LoadMeter::count(Micros time, const event::Queued& queued, StepResult& step) {
  set_queue(time, queued.server, queued.length, step);
}

void LoadMeter::count(Micros time, const event::Worked& worked, StepResult& step) {
  set_queue(time, worked.server, worked.queue_length, step);
  servers_[raw(worked.server)].busy += counted_part(time, worked.busy);
}

void LoadMeter::end_step(Micros time, StepResult& step) const {
  const auto span = micros_in(counted_part(time, time));
  const auto& compute = scenario_.network.compute;
  for (std::size_t server = 0; server < compute.size(); ++server) {
    step.load[server].busy = {micros_in(servers_[server].busy), compute[server].cores * span};
  }
}

}  // namespace dapac
