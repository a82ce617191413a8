#include "simulator/checkers/leak_counter.hpp"

namespace dapac {

LeakCounter::LeakCounter(const Scenario& scenario, Transport transport, SecrecyChecker& secrecy)
    : scenario_(scenario),
      secrecy_(secrecy),
      longest_wait_(transport == Transport::sim && !scenario.network.queues_queries()
                        ? scenario.slowest_round_trip()
                        : Micros::max()) {}

void LeakCounter::begin_step(const Step& plan, std::vector<Holder> holders) {
  plan_ = &plan;
  holders_ = std::move(holders);
  crowd_leaked_chunks_ = 0;
}

std::uint64_t LeakCounter::leaked_bytes() const {
  return (secrecy_.leaked_chunks(holders_) + crowd_leaked_chunks_) * scenario_.chunk_bytes();
}

void LeakCounter::close_account(Holder holder, const std::string& name, StepResult& step) {
  const auto chunks = secrecy_.close(holder);
  keepers_.erase(holder);
  crowd_leaked_chunks_ += chunks;
  if (chunks > 0) step.victims[Cause::leak].add(name);
}

void LeakCounter::note_unanswered(Holder holder) {
  if (plan_->is_crowd()) unanswered_.insert(holder);
  // A replica that has seen none of the holder's later queries would still answer it.
  if (scenario_.replicas.need_routes()) keepers_.insert(holder);
}

void LeakCounter::count(Micros time, const event::Finished& finished, StepResult& step) {
  const bool heard_all = all_replied(finished.exchanges);
  if (heard_all || (plan_->is_honest() && finished.message)) step.tests_secrecy = true;
  const auto answered = [](const Exchange& exchange) { return exchange.answer() != nullptr; };
  if (!keepers_.contains(finished.retrieval.holder) && scenario_.code.safeguards == Safeguards{} &&
      !(plan_->is_crowd() && finished.is_last) &&
      std::ranges::all_of(finished.exchanges, answered)) {
    secrecy_.forget_answers(finished.retrieval.holder);
  }
  if (!heard_all) note_unanswered(finished.retrieval.holder);
  if (!plan_->is_crowd() || !finished.is_last) return;
  if (unanswered_.erase(finished.retrieval.holder) == 0) {
    close_account(finished.retrieval.holder, *finished.user, step);
  } else {
    gave_up_.push_back({time, finished.retrieval.holder, *finished.user});
  }
  for (; !gave_up_.empty() && time - gave_up_.front().time > longest_wait_; gave_up_.pop_front()) {
    close_account(gave_up_.front().holder, gave_up_.front().name, step);
  }
}

void LeakCounter::end_step(StepResult& step) {
  for (const auto& [time, holder, name] : std::exchange(gave_up_, {})) {
    close_account(holder, name, step);
  }
  step.leaked_bytes = leaked_bytes();
  step.leaked_messages = {step.leaked_bytes, scenario_.message_bytes};
  step.newly_leaked_bytes = crowd_leaked_chunks_ * scenario_.chunk_bytes();
  for (std::size_t at = 0; at < holders_.size(); ++at) {
    const auto chunks = secrecy_.take_new_leak(holders_[at]);
    step.newly_leaked_bytes += chunks * scenario_.chunk_bytes();
    if (chunks > 0) step.victims[Cause::leak].add(scenario_.users[raw(plan_->users()[at])].name);
  }
}

}  // namespace dapac
