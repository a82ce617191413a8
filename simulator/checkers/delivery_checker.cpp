#include "simulator/checkers/delivery_checker.hpp"

#include <numeric>

namespace dapac {

void DeliveryChecker::begin_step(const Step& plan) {
  is_crowd_ = plan.is_crowd();
  lies_ = {};
  silences_ = {};
  served_.clear();
}

void DeliveryChecker::note(const event::Started& started) {
  if (!scenario_.liars.empty()) lies_.open(started.retrieval);
}

void DeliveryChecker::note(const event::FailedOver& failover) {
  lies_.forget(failover.abandoned);
  silences_.forget(failover.abandoned);
  if (!scenario_.liars.empty()) lies_.open(failover.retrieval);
}

void DeliveryChecker::note(const event::Lied& lied, StepResult& step) {
  auto& tally = step.servers[raw(lied.service.server)];
  tally.spoilt_rows += lied.rows.size();
  if (lies_.record(lied)) ++tally.victims;
  if (!is_crowd_) deceived_.insert(lied.service.query->retrieval.holder);
}

void DeliveryChecker::count_files(Holder holder, Policy policy, StepResult& step) {
  if (scenario_.files.empty() || !served_.insert(holder).second) return;
  for (const auto file : scenario_.file_map.files_of(policy)) {
    ++step.files[scenario_.files[file.entry].source.name];
  }
}

DeliveryChecker::Decoded DeliveryChecker::check_message(const event::Finished& finished,
                                                        Policy policy, StepResult& step) {
  if (!finished.message) return Decoded::nothing;
  const auto faulty = [&] {
    ++step.wrong_decodings;
    return Decoded::nothing;
  };
  const auto stored = database_.message(policy);
  if (text_of(*finished.message) == text_of(stored)) {
    count_files(finished.retrieval.holder, policy, step);
    // The signature of an intact message must hold.
    return finished.detected ? faulty() : Decoded::intact;
  }
  const auto yields_stored = [&](std::span<const Exchange> exchanges) {
    const auto solved =
        solve_message(scenario_.scheme, scenario_.code.safeguards, exchanges, policy);
    return solved && text_of(*solved) == text_of(stored);
  };
  if (!lies_.explains(finished, yields_stored)) return faulty();
  if (!finished.detected && !step.first_damage && !scenario_.is_virtual()) {
    const auto offset = static_cast<std::size_t>(
        std::ranges::mismatch(stored, *finished.message).in1 - stored.begin());
    const auto wrong = std::inner_product(stored.begin(), stored.end(), finished.message->begin(),
                                          std::size_t{0}, std::plus{}, std::not_equal_to{});
    step.first_damage = {offset, wrong};
  }
  return Decoded::spoilt;
}

Outcome DeliveryChecker::outcome_of(const event::Finished& finished, Decoded decoded) {
  if (decoded == Decoded::spoilt) return finished.detected ? Outcome::detected : Outcome::corrupted;
  if (std::ranges::any_of(finished.exchanges,
                          [](const Exchange& exchange) { return exchange.refusal() != nullptr; })) {
    return Outcome::rejected;
  }
  if (decoded == Decoded::intact) return Outcome::retrieved;
  return all_replied(finished.exchanges) ? Outcome::answered : Outcome::timed_out;
}

Outcome DeliveryChecker::judge(const event::Finished& finished, Policy policy, StepResult& step) {
  const auto decoded = check_message(finished, policy, step);
  if (decoded != Decoded::nothing && !finished.detected && !is_crowd_ && keeps_messages_) {
    messages_[finished.retrieval.holder] = finished.message;
  }
  const auto outcome = outcome_of(finished, decoded);
  ++step.outcomes[outcome];
  if (outcome != Outcome::retrieved) {
    auto& victims = step.victims[cause_of(outcome)];
    if (victims.names.empty()) {
      victims.reason = silences_.explain(scenario_, finished, scenario_.network.retries + 1);
      victims.blamed = silences_.blame(scenario_.attributes, finished);
    }
    victims.add(*finished.user);
  }
  if (is_crowd_ && finished.is_last) served_.erase(finished.retrieval.holder);
  lies_.forget(finished.retrieval);
  silences_.forget(finished.retrieval);
  return outcome;
}

}  // namespace dapac
