#include "simulator/runner/run_checker.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

namespace dapac {

RunChecker::RunChecker(const Scenario& scenario, const Deployment& deployment,
                       const RunOptions& options, SecrecyAudit& secrecy, Tracer* tracer)
    : scenario_(scenario),
      database_(deployment.database),
      tracer_(tracer),
      fingerprint_(options.threads),
      secrecy_(secrecy),
      byte_check_(deployment, options.seed, options.check_every_byte),
      longest_wait_(options.transport == Transport::sim ? scenario.slowest_round_trip()
                                                        : Micros::max()),
      keeps_messages_(options.keep_messages),
      memory_guard_(options.audit_bytes, options.process_bytes) {
  for (const auto& observer : scenario.observers) {
    scores_.push_back(observer.first_score(scenario.scheme.shape(), scenario.scheme.known_to({})));
  }
}

void RunChecker::on_event(Micros time, const Event& event) {
  fingerprint_.add(time, event);
  std::visit([&](const auto& happening) { this->on(time, happening); }, event);
}

void RunChecker::admit_crowd_user(const Wallet& wallet) {
  secrecy_.open(wallet);
  if (!scores_.empty()) crowd_.emplace(wallet.holder, wallet.policy);
}

void RunChecker::begin_step(Micros time, const Step& step, std::vector<Holder> users) {
  step_ = {};
  step_.servers.resize(scenario_.attributes.size());
  byte_check_.begin_step(step);
  users_ = std::move(users);
  plan_ = &step;
  began_at_ = time;

  crowd_leaked_chunks_ = 0;
}

StepResult RunChecker::end_step() {
  for (const auto& [time, holder, name] : std::exchange(gave_up_, {})) close_account(holder, name);
  silences_ = {};
  served_.clear();
  crowd_.clear();
  latest_guesses_.clear();
  lies_.end_step();
  step_.leaked_bytes = leaked_bytes();
  step_.newly_leaked_bytes = crowd_leaked_chunks_ * database_.chunk_bytes();
  for (std::size_t at = 0; at < users_.size(); ++at) {
    const auto chunks = secrecy_.take_new_leak(users_[at]);
    step_.newly_leaked_bytes += chunks * database_.chunk_bytes();
    if (chunks > 0) step_.victims[Cause::leak].add(scenario_.users[raw(plan_->users[at])].name);
  }
  return step_;
}

void RunChecker::count(const event::Started& started) {
  if (!scenario_.liars.empty()) lies_.open(started.retrieval);
}

void RunChecker::count(const event::Moved& moved) {
  if (moved.hop != Hop::deliver) step_.wire_bytes += moved.packet.frame->size();
  if (moved.hop == Hop::duplicate) ++step_.duplicates;
  auto& longest = step_.servers[raw(moved.packet.server)].longest_queue;
  longest = std::max(longest, moved.packet.queued);
  if (const auto reason = memory_guard_.check_process(moved.packet.frame->size())) {
    cut_short(*reason);
  }
}

void RunChecker::count(const event::Served& served) {
  step_.read_bytes += served.service.read_bytes;
  secrecy_.record(served.service);
  byte_check_.check(served.service, step_);
  if (const auto reason = memory_guard_.check_audit(secrecy_.tangled_bytes())) cut_short(*reason);
}

void RunChecker::cut_short(std::string_view reason) const {
  throw OutOfMemory(fmt::format("{}, after {}; {} had leaked by then", reason,
                                count_text(step_.retrievals(), "retrieval"),
                                size_text(leaked_bytes())));
}

void RunChecker::count(const event::Lied& lied) {
  auto& tally = step_.servers[raw(lied.service.server)];
  tally.spoilt_rows += lied.rows.size();
  if (lies_.record(lied)) ++tally.victims;
  if (!users_.empty()) deceived_.insert(lied.service.query->retrieval.holder);
}

void RunChecker::count_replies(std::span<const Exchange> exchanges) {
  std::uint64_t equations = 0;
  std::uint64_t payload_bytes = 0;
  for (const auto& exchange : exchanges) {
    auto& tally = step_.servers[raw(exchange.server)];
    step_.upload_bytes += exchange.frame->size();
    if (const auto* answer = exchange.answer()) {
      ++tally.answers;
      tally.rows += answer->row_count;
      tally.payload_bytes += answer->download_bytes();
      equations += answer->row_count;
      payload_bytes += answer->download_bytes();
    } else if (const auto* refusal = exchange.refusal()) {
      ++tally.refusals;
      tally.refusal = *refusal;
    } else {
      ++tally.silences;
    }
  }
  step_.download_bytes += payload_bytes;
  // The figures of one retrieval are those of the step's fullest.
  if (equations <= step_.equations) return;
  step_.equations = equations;
  step_.rate = {database_.message_bytes(), payload_bytes};
  step_.pads = secrecy_.pads_in(exchanges);
}

void RunChecker::count_files(Holder holder, Policy policy) {
  if (scenario_.files.empty() || (!users_.empty() && !served_.insert(holder).second)) return;
  for (const auto file : scenario_.file_map.files_of(policy)) {
    ++step_.files[scenario_.files[file.entry].source.name];
  }
}

void RunChecker::judge_message(const event::Finished& finished, Policy policy) {
  const auto stored = database_.message(policy);
  if (text_of(*finished.message) == text_of(stored)) {
    if (finished.detected) ++step_.wrong_decodings;
    return count_files(finished.retrieval.holder, policy);
  }
  const AnswerSolver solver(scenario_.scheme, scenario_.software.safeguards);
  const auto yields_stored = [&](std::span<const Exchange> exchanges) {
    const auto solved = solver.solve_from(exchanges, policy);
    return solved && text_of(*solved) == text_of(stored);
  };
  if (!lies_.explains(finished, yields_stored)) {
    ++step_.wrong_decodings;
  } else if (!finished.detected && !step_.first_damage) {
    const auto offset = static_cast<std::size_t>(
        std::ranges::mismatch(stored, *finished.message).in1 - stored.begin());
    const auto wrong = std::inner_product(stored.begin(), stored.end(), finished.message->begin(),
                                          std::size_t{0}, std::plus{}, std::not_equal_to{});
    step_.first_damage = {offset, wrong};
  }
}

Outcome RunChecker::judge(const event::Finished& finished) {
  const auto policy = secrecy_.policy_of(finished.retrieval.holder);
  const auto wrong_before = step_.wrong_decodings;
  if (finished.message) judge_message(finished, policy);
  lies_.forget(finished.retrieval);
  const bool decoded = finished.message && step_.wrong_decodings == wrong_before;
  if (decoded && !users_.empty() && keeps_messages_ && !finished.detected) {
    messages_[finished.retrieval.holder] = finished.message;
  }
  if (decoded && finished.detected) return Outcome::detected;
  if (decoded && !scenario_.liars.empty() &&
      text_of(*finished.message) != text_of(database_.message(policy))) {
    return Outcome::corrupted;
  }
  if (std::ranges::any_of(finished.exchanges,
                          [](const Exchange& exchange) { return exchange.refusal() != nullptr; })) {
    return Outcome::rejected;
  }
  if (!all_replied(finished.exchanges)) return Outcome::timed_out;
  return decoded ? Outcome::retrieved : Outcome::answered;
}

void RunChecker::close_account(Holder holder, const std::string& name) {
  const auto chunks = secrecy_.close(holder);
  crowd_leaked_chunks_ += chunks;
  if (chunks > 0) step_.victims[Cause::leak].add(name);
}

void RunChecker::close_account(Micros time, const event::Finished& crowd_user) {
  if (all_replied(crowd_user.exchanges)) {
    close_account(crowd_user.retrieval.holder, crowd_user.user);
  } else {
    gave_up_.push_back({time, crowd_user.retrieval.holder, crowd_user.user});
  }
  for (; !gave_up_.empty() && time - gave_up_.front().time > longest_wait_; gave_up_.pop_front()) {
    close_account(gave_up_.front().holder, gave_up_.front().name);
  }
}

void RunChecker::note_victim(const event::Finished& finished, Outcome outcome) {
  auto& victims = step_.victims[cause_of(outcome)];
  if (victims.names.empty()) {
    victims.reason =
        silences_.explain(scenario_.attributes, finished, scenario_.network.retries + 1);
  }
  victims.add(finished.user);
}

void RunChecker::on(Micros time, const event::Finished& finished) {
  const auto outcome = judge(finished);
  ++step_.outcomes[outcome];
  if (outcome != Outcome::retrieved) note_victim(finished, outcome);
  silences_.forget(finished.retrieval);
  step_.elapsed = time - began_at_;
  if (all_replied(finished.exchanges)) step_.heard_all_servers = true;
  count_replies(finished.exchanges);
  if (users_.empty() && !finished.comes_back) close_account(time, finished);
  if (tracer_ != nullptr) tracer_->write(time, finished, outcome);
}

void RunChecker::on(Micros time, const event::Dropped& dropped) {
  ++step_.drops;
  silences_.record(dropped);
  if (dropped.cause == DropCause::loss) ++step_.losses;
  for (std::size_t at = 0; at < outages_met_.size(); ++at) {
    const auto& outage = scenario_.network.outages[at];
    const auto cause = outage.kind == OutageKind::crash ? DropCause::crash : DropCause::partition;
    if (dropped.cause == cause && dropped.packet.server == outage.server && outage.at <= time &&
        time <= outage.at + outage.length) {
      outages_met_[at] = true;
    }
  }
  if (tracer_ != nullptr) tracer_->write(time, dropped);
}

void RunChecker::on(Micros time, const event::Guessed& guessed) {
  std::optional<bool> correct;
  std::optional<bool> was_correct;
  if (const auto truth = crowd_.find(guessed.retrieval.holder); truth != crowd_.end()) {
    correct = truth->second == guessed.guess.policy;
    if (scenario_.on_detect == OnDetect::retry) {
      const auto [latest, is_first] =
          latest_guesses_.try_emplace({guessed.observer, truth->first}, *correct);
      if (!is_first) was_correct = std::exchange(latest->second, *correct);
    }
    scores_[raw(guessed.observer)].add(*correct, was_correct);
  }
  if (tracer_ != nullptr) {
    tracer_->write(time, guessed, scenario_.observers[raw(guessed.observer)].name, correct,
                   was_correct);
  }
}

}  // namespace dapac
