#include "simulator/checkers/load_meter.hpp"
#include <cmath>

namespace dapac {

namespace {

double real(Micros time) { return static_cast<double>(time.count()); }

}  // namespace

void LoadMeter::add_use(Usage& usage, Micros end, Micros busy, Micros waited) const {
  if (end < counted_from_) return;
  usage.busy += counted_part(end, busy);
  usage.waited += real(waited);
  ++usage.uses;
}

void LoadMeter::count(Micros time, const event::Moved& moved) {
  if (!has_lines_) return;
  const auto& network = scenario_.network;
  const auto& packet = moved.packet;
  const auto time_at = [&](auto speed) {
    return LinkSettings::sending_time(packet.bytes(), speed);
  };
  const bool is_query = packet.kind == MessageKind::query;
  if (moved.hop == Hop::send && is_query) {
    on_user_uplinks_ += real(counted_part(time + packet.queued, time_at(network.user_uplink)));
  } else if (moved.hop == Hop::send) {
    const auto sending = time_at(network.links[raw(packet.server)].uplink);
    add_use(servers_[raw(packet.server)].uplink, time + packet.queued, sending,
            packet.queued - sending);
  } else if (moved.hop == Hop::deliver && !is_query) {
    on_downlinks_ += real(counted_part(time, time_at(network.downlink)));
  }
}

void LoadMeter::count(Micros time, const event::Finished& finished) {
  if (time < counted_from_) return;
  under_way_ += real(time - finished.started_at);
  ++retrievals_;
  if (time - finished.started_at >= timeout_) return;
  promptly_under_way_ += real(time - finished.started_at);
  ++prompt_retrievals_;
}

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
  add_use(servers_[raw(worked.server)].cores, time, worked.busy, worked.waited);
}

std::optional<Bottleneck> LoadMeter::find_bottleneck(Micros span, const StepResult& step) const {
  if (under_way_ == 0) return std::nullopt;
  const auto retrievals = static_cast<double>(retrievals_);
  // A few users who sat out an outage would otherwise hide a queue that all the others stood in.
  const auto usual_time = prompt_retrievals_ > 0
                              ? promptly_under_way_ / static_cast<double>(prompt_retrievals_)
                              : under_way_ / retrievals;
  std::optional<Bottleneck> worst;
  const auto propose = [&](Resource resource, ServerId server, Fraction busy, double wait) {
    const Micros mean_wait(std::llround(wait));
    if (!worst || mean_wait > worst->mean_wait) worst = {resource, server, busy, mean_wait};
  };
  for (const auto server : scenario_.scheme.shape().servers()) {
    const auto& [cores, uplink, queue_length] = servers_[raw(server)];
    for (const auto& [resource, usage, busy] :
         {std::tuple(Resource::cores, cores, step.load[raw(server)].busy),
          {Resource::uplink, uplink, {micros_in(uplink.busy), micros_in(span)}}}) {
      if (usage.waited == 0) continue;
      const auto wait = usage.waited / static_cast<double>(usage.uses);
      if (busy >= Fraction(9, 10) || 2 * wait > usual_time) propose(resource, server, busy, wait);
    }
  }
  for (const auto& [resource, sending] :
       {std::pair(Resource::downlink, on_downlinks_), {Resource::user_uplink, on_user_uplinks_}}) {
    if (2 * sending <= under_way_) continue;
    propose(resource, {}, proportion_near(sending / under_way_), sending / retrievals);
  }
  return worst;
}

void LoadMeter::end_step(Micros time, StepResult& step) const {
  const auto span = counted_part(time, time);
  const auto& compute = scenario_.network.compute;
  for (std::size_t server = 0; server < compute.size(); ++server) {
    step.load[server].busy = {micros_in(servers_[server].cores.busy),
                              compute[server].cores * micros_in(span)};
  }
  if (const auto found = find_bottleneck(span, step)) step.set_bottleneck(*found);
}

}  // namespace dapac
