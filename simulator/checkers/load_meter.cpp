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
    add_use(servers_(packet.server, packet.replica).uplink, time + packet.queued, sending,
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

void LoadMeter::count(const event::FailedOver& failover) {
  for (const auto server : members(failover.replaced)) {
    ++servers_(server, failover.abandoned.route.at(server)).load.failovers;
  }
}

void LoadMeter::count(Micros time, const event::Served& served, StepResult& step) {
  add_bytes(step.read_bytes, served.service.read_chunks * scenario_.chunk_bytes());
  auto& load = servers_(served.service.server, served.service.replica).load;
  ++load.queries;
  if (time >= counted_from_) {
    add_bytes(load.work_bytes, served.service.terms * scenario_.chunk_bytes());
  }
}

void LoadMeter::set_queue(Micros time, Machine& machine, std::size_t length) const {
  // The length until now counts too, since the warm-up may have left it.
  const auto earlier = std::exchange(machine.queue_length, length);
  if (time < counted_from_) return;
  auto& longest = machine.load.longest_queue;
  longest = std::max<std::uint64_t>({longest, earlier, length});
}

void LoadMeter::count(Micros time, const event::Queued& queued) {
  set_queue(time, servers_(queued.server, queued.replica), queued.length);
}

void LoadMeter::count(Micros time, const event::Worked& worked) {
  auto& machine = servers_(worked.server, worked.replica);
  set_queue(time, machine, worked.queue_length);
  add_use(machine.cores, time, worked.busy, worked.waited);
}

std::optional<Bottleneck> LoadMeter::find_bottleneck(Micros span, const StepResult& step) const {
  if (under_way_ == 0) return std::nullopt;
  const auto retrievals = static_cast<double>(retrievals_);
  // A few users who sat out an outage would otherwise hide a queue that all the others stood in.
  const auto usual_time = prompt_retrievals_ > 0
                              ? promptly_under_way_ / static_cast<double>(prompt_retrievals_)
                              : under_way_ / retrievals;
  std::optional<Bottleneck> worst;
  const auto propose = [&](Bottleneck found, double wait) {
    found.mean_wait = Micros(std::llround(wait));
    if (!worst || found.mean_wait > worst->mean_wait) worst = found;
  };
  const auto consider = [&](ServerId server, Replica replica) {
    const auto& [cores, uplink, queue_length, load] = servers_(server, replica);
    for (const auto& [resource, usage, busy] :
         {std::tuple(Resource::cores, cores, step.load[raw(server)].of(replica).busy),
          {Resource::uplink, uplink, {micros_in(uplink.busy), micros_in(span)}}}) {
      if (usage.waited == 0) continue;
      const auto wait = usage.waited / static_cast<double>(usage.uses);
      if (busy >= Fraction(9, 10) || 2 * wait > usual_time) {
        propose({resource, server, busy, {}, replica}, wait);
      }
    }
  };
  for (const auto server : scenario_.replicas.servers()) {
    for (const auto replica : scenario_.replicas.of(server)) consider(server, replica);
  }
  for (const auto& [resource, sending] :
       {std::pair(Resource::downlink, on_downlinks_), {Resource::user_uplink, on_user_uplinks_}}) {
    if (2 * sending <= under_way_) continue;
    propose({resource, {}, proportion_near(sending / under_way_)}, sending / retrievals);
  }
  return worst;
}

std::pair<std::string, std::uint64_t> LoadMeter::longest_queue() const {
  std::pair<std::string, std::uint64_t> longest;
  for (const auto server : scenario_.replicas.servers()) {
    for (const auto replica : scenario_.replicas.of(server)) {
      const auto length = servers_(server, replica).load.longest_queue;
      if (length > longest.second) longest = {scenario_.name_of(server, replica), length};
    }
  }
  return longest;
}

ServerLoad LoadMeter::load_of(ServerId server, Micros span) const {
  ServerLoad all;
  std::uint64_t busy = 0;
  std::uint64_t cores = 0;
  const auto machines = scenario_.network.machines_of(server);
  for (const auto replica : scenario_.replicas.of(server)) {
    const auto& machine = servers_(server, replica);
    const auto its_cores = machines.empty() ? 0 : machines[raw(replica)].cores;
    auto own = machine.load;
    own.busy = {micros_in(machine.cores.busy), its_cores * micros_in(span)};
    if (scenario_.replicas.count(server) > 1) all.replicas.push_back(own);
    busy += micros_in(machine.cores.busy);
    cores += its_cores;
    add_bytes(all.work_bytes, own.work_bytes);
    all.longest_queue = std::max(all.longest_queue, own.longest_queue);
  }
  all.busy = {busy, cores * micros_in(span)};
  return all;
}

void LoadMeter::end_step(Micros time, StepResult& step) const {
  const auto span = counted_part(time, time);
  step.load =
      transformed(scenario_.replicas.servers(), [&](ServerId one) { return load_of(one, span); });
  if (const auto found = find_bottleneck(span, step)) step.set_bottleneck(*found);
}

}  // namespace dapac
