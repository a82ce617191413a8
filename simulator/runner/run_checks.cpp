#include "simulator/runner/run_checks.hpp"

#include <fmt/format.h>

namespace dapac {

RunChecks::RunChecks(const Scenario& scenario, const Deployment& deployment,
                     const RunOptions& options, Micros timeout, std::span<Tracer> tracers,
                     const std::set<ObserverId>& outside_observers)
    : secrecy(scenario.scheme),
      deliveries(scenario, deployment.database, options.keep_messages),
      traffic(scenario),
      guesses(scenario, outside_observers),
      fingerprint(options.threads),
      scenario_(scenario),
      transport_(options.transport),
      timeout_(timeout),
      views_(options.views),
      tracers_(tracers),
      leaks_(scenario, options.transport, secrecy),
      byte_check_(deployment, options.seed, options.check_every_byte),
      memory_guard_(options.equation_room, options.process_bytes) {}

void RunChecks::admit(Micros time, const Wallet& wallet, const std::string& name,
                      std::optional<UserId> id, bool keeps_answers) {
  secrecy.open(wallet);
  guesses.admit(wallet, name, id);
  if (keeps_answers) leaks_.keep_answers_of(wallet.holder);
  if (views_) views_->take_truth(time, wallet.holder, name, wallet.policy);
}

void RunChecks::restate(Micros time, const Wallet& wallet, const std::string& name) {
  const bool has_changed = secrecy.policy_of(wallet.holder) != wallet.policy;
  secrecy.restate(wallet);
  guesses.restate(wallet);
  if (views_ && has_changed) views_->take_truth(time, wallet.holder, name, wallet.policy);
}

void RunChecks::begin_step(Micros time, const Step& step, std::vector<Holder> holders) {
  step_ = {};
  step_.revision = present_revision;
  step_.servers.resize(scenario_.attributes.size());
  responses_.emplace(time, step);
  load_.emplace(scenario_, transport_, timeout_, time + step.pacing().warmup);
  byte_check_.begin_step(step);
  deliveries.begin_step(step);
  leaks_.begin_step(step, std::move(holders));
}

StepResult RunChecks::end_step(Micros time) {
  responses_.value().end_step(step_);
  load_.value().end_step(time, step_);
  guesses.end_step();
  leaks_.end_step(step_);
  return step_;
}

void RunChecks::stop_if(const std::optional<std::string>& lack_of_memory) const {
  if (!lack_of_memory) return;
  const auto [fullest, length] = load_.value().longest_queue();
  const auto queue = length == 0 ? ""
                                 : fmt::format("; the bottleneck is server {}, where {} waited",
                                               fullest, count_text(length, "query", "queries"));
  throw OutOfMemory(fmt::format("{}, after {}; {} had leaked by then{}", *lack_of_memory,
                                count_text(step_.retrievals(), "retrieval"),
                                size_text(leaks_.leaked_bytes()), queue));
}

void RunChecks::check(Micros /*time*/, const event::Started& started) {
  deliveries.note(started);
  guesses.note(started);
}

void RunChecks::check(Micros time, const event::Moved& moved) {
  load_.value().count(time, moved);
  TrafficCounter::count(moved, step_);
  stop_if(memory_guard_.check_process(moved.packet.frame->size()));
}

void RunChecks::check(Micros time, const event::Dropped& dropped) {
  traffic.count(time, dropped, step_);
  deliveries.note(dropped);
}

void RunChecks::check(Micros /*time*/, const event::Retried& /*retried*/) { ++step_.retries; }

void RunChecks::check(Micros time, const event::Served& served) {
  load_.value().count(time, served, step_);
  secrecy.record(served.service);
  byte_check_.check(served.service, step_);
  // Each term was listed, by the server and perhaps by the checkers, however short the frames are.
  stop_if(memory_guard_.check_process(served.service.terms * sizeof(Symbol)));
  stop_if(memory_guard_.check_equations(secrecy.equation_bytes()));
}

void RunChecks::check(Micros /*time*/, const event::Lied& lied) { deliveries.note(lied, step_); }

void RunChecks::check(Micros time, const event::Queued& queued) {
  load_.value().count(time, queued);
}

void RunChecks::check(Micros time, const event::Worked& worked) {
  load_.value().count(time, worked);
}

void RunChecks::check(Micros /*time*/, const event::FailedOver& failover) {
  deliveries.note(failover);
  traffic.count(failover, step_);
  load_.value().count(failover);
  leaks_.count(failover);
}

void RunChecks::on(Micros time, const auto& happening) {
  check(time, happening);
  for (auto& tracer : tracers_) tracer.write(time, happening);
}

void RunChecks::on(Micros time, const event::Guessed& guessed) {
  const auto marking = guesses.score(guessed);
  const auto& name = scenario_.observers[raw(guessed.observer)].name;
  for (auto& tracer : tracers_) tracer.write(time, guessed, name, marking);
}

void RunChecks::on(Micros /*time*/, const event::Sighted& sighted) {
  views_.value().take_sighting(sighted.observer, sighted.sighting);
}

void RunChecks::on(Micros time, const event::Finished& finished) {
  const auto outcome =
      deliveries.judge(finished, secrecy.policy_of(finished.retrieval.holder), step_);
  load_.value().count(time, finished);
  responses_.value().count(time, finished, outcome);
  if (traffic.count(finished, step_)) step_.pads = secrecy.pads_in(finished.exchanges);
  // This may close the user's account, so it comes last.
  leaks_.count(time, finished, step_);
  for (auto& tracer : tracers_) tracer.write(time, finished, outcome);
}

void RunChecks::on_event(Micros time, const Event& event) {
  fingerprint.add(time, event);
  std::visit([&](const auto& happening) { this->on(time, happening); }, event);
}

}  // namespace dapac
