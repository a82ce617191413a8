#pragma once

#include <deque>

#include "actors/events/events.hpp"
#include "simulator/checkers/secrecy_checker.hpp"
#include "simulator/scenario/scenario.hpp"
#include "simulator/scenario/step_result.hpp"

namespace dapac {

/// Turns the secrecy checker's counts into a step's figures. It closes each crowd user's account as
/// soon as nothing more can reach it, which keeps a crowd's memory flat.
class LeakCounter {
 public:
  LeakCounter(const Scenario& scenario, Transport transport, SecrecyChecker& secrecy);

  /// The holder may depart from the protocol, so all its answers may matter later.
  void keep_answers_of(Holder holder) { keepers_.insert(holder); }
  /// `holders` are those of the step's named users.
  void begin_step(const Step& plan, std::vector<Holder> holders);
  void count(Micros time, const event::Finished& finished, StepResult& step);
  void count(const event::FailedOver& failover) { note_unanswered(failover.abandoned.holder); }
  void end_step(StepResult& step);

  /// What the present step's users have learned so far.
  [[nodiscard]] std::uint64_t leaked_bytes() const;

 private:
  /// A crowd user who gave up. A query of its may still arrive and be answered.
  struct GaveUp {
    Micros time;
    Holder holder;
    std::string name;
  };

  /// A query of this holder may yet be answered.
  void note_unanswered(Holder holder);
  void close_account(Holder holder, const std::string& name, StepResult& step);

  const Scenario& scenario_;
  SecrecyChecker& secrecy_;
  /// No query takes longer than this.
  Micros longest_wait_;
  const Step* plan_ = nullptr;
  std::vector<Holder> holders_;
  std::set<Holder> keepers_;
  std::size_t crowd_leaked_chunks_ = 0;
  std::deque<GaveUp> gave_up_;
  /// The crowd users who have not left yet, and once had no reply to a query.
  std::set<Holder> unanswered_;
};

}  // namespace dapac
