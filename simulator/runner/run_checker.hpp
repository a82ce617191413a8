#pragma once

#include <deque>

#include "actors/events/fingerprint.hpp"
#include "actors/trace/tracer.hpp"
#include "simulator/checkers/byte_check.hpp"
#include "simulator/checkers/lie_record.hpp"
#include "simulator/checkers/memory_guard.hpp"
#include "simulator/checkers/secrecy_audit.hpp"
#include "simulator/checkers/silence_record.hpp"
#include "simulator/runner/run.hpp"

namespace dapac {

class OutOfMemory : public RunError {
 public:
  using RunError::RunError;
};

/// Hears every event of a run and, knowing the ground truth, counts and traces it.
class RunChecker {
 public:
  /// `tracer` may be null.
  RunChecker(const Scenario& scenario, const Deployment& deployment, const RunOptions& options,
             SecrecyAudit& secrecy, Tracer* tracer);

  void on_event(Micros time, const Event& event);

  void admit_crowd_user(const Wallet& wallet);

  /// A crowd has no `users`.
  void begin_step(Micros time, const Step& step, std::vector<Holder> users);
  StepResult end_step();

  /// The message that each named user last accepted, if the options ask for them.
  [[nodiscard]] const std::map<Holder, Frame>& messages() const { return messages_; }
  [[nodiscard]] bool was_deceived(Holder holder) const { return deceived_.contains(holder); }
  [[nodiscard]] const std::vector<Score>& scores() const { return scores_; }
  [[nodiscard]] const std::vector<bool>& outages_met() const { return outages_met_; }
  [[nodiscard]] std::string fingerprint() { return fingerprint_.text(); }

 private:
  template <class Happening>
  void on(Micros time, const Happening& happening) {
    count(happening);
    if (tracer_ != nullptr) tracer_->write(time, happening);
  }
  void on(Micros time, const event::Dropped& dropped);
  void on(Micros time, const event::Guessed& guessed);
  void on(Micros time, const event::Finished& finished);

  void count(const auto& /*nothing_to_count*/) {}
  void count(const event::Started& started);
  void count(const event::Moved& moved);
  void count(const event::Retried& /*retried*/) { ++step_.retries; }
  void count(const event::Served& served);
  void count(const event::Lied& lied);
  [[nodiscard]] std::uint64_t leaked_bytes() const {
    return (secrecy_.leaked_chunks(users_) + crowd_leaked_chunks_) * database_.chunk_bytes();
  }
  [[noreturn]] void cut_short(std::string_view reason) const;
  void count_replies(std::span<const Exchange> exchanges);
  void count_files(Holder holder, Policy policy);
  void judge_message(const event::Finished& finished, Policy policy);
  Outcome judge(const event::Finished& finished);
  void close_account(Micros time, const event::Finished& crowd_user);
  void close_account(Holder holder, const std::string& name);
  void note_victim(const event::Finished& finished, Outcome outcome);

  const Scenario& scenario_;
  const Database& database_;
  Tracer* tracer_;
  Fingerprint fingerprint_;
  SecrecyAudit& secrecy_;
  ByteCheck byte_check_;
  LieRecord lies_;
  SilenceRecord silences_;
  /// The named users who were ever lied to.
  std::set<Holder> deceived_;
  /// Those whose files the present step has counted.
  std::set<Holder> served_;
  std::vector<Score> scores_;
  std::vector<bool> outages_met_ = std::vector<bool>(scenario_.network.outages.size());
  /// The crowd's true attributes, kept only while there are observers to score.
  std::unordered_map<Holder, Policy> crowd_;
  /// Whether each latest guess was right, kept only where users may come back.
  std::map<std::pair<ObserverId, Holder>, bool> latest_guesses_;

  StepResult step_;
  std::vector<Holder> users_;
  const Step* plan_ = nullptr;
  Micros began_at_{};

  std::size_t crowd_leaked_chunks_ = 0;
  /// Crowd users who gave up, and when. A query of theirs may still arrive and be answered.
  struct GaveUp {
    Micros time;
    Holder holder;
    std::string name;
  };
  std::deque<GaveUp> gave_up_;
  /// No query takes longer than this.
  Micros longest_wait_;
  bool keeps_messages_;
  MemoryGuard memory_guard_;
  std::map<Holder, Frame> messages_;
};

}  // namespace dapac
