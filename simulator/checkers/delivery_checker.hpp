#pragma once

#include "simulator/checkers/lie_record.hpp"
#include "simulator/checkers/silence_record.hpp"
#include "simulator/scenario/scenario.hpp"
#include "simulator/scenario/step_result.hpp"

namespace dapac {

/// Checks correctness: it compares what each user decoded with the stored message, decides the
/// retrieval's outcome, and keeps what is needed to explain a bad one.
class DeliveryChecker {
 public:
  DeliveryChecker(const Scenario& scenario, const Database& database, bool keeps_messages)
      : scenario_(scenario), database_(database), keeps_messages_(keeps_messages) {}

  void begin_step(const Step& plan);
  void note(const event::Started& started);
  void note(const event::FailedOver& failover);
  void note(const event::Dropped& dropped) { silences_.record(dropped); }
  void note(const event::Lied& lied, StepResult& step);
  /// `policy` is the one that the user truly has.
  Outcome judge(const event::Finished& finished, Policy policy, StepResult& step);

  /// The message that each named user last accepted, if it keeps them.
  [[nodiscard]] const std::map<Holder, Frame>& messages() const { return messages_; }
  [[nodiscard]] bool was_deceived(Holder holder) const { return deceived_.contains(holder); }

 private:
  /// A wrong message is the liars' doing, or else a fault of the decoding.
  enum class Decoded : std::uint8_t { nothing, intact, spoilt };

  Decoded check_message(const event::Finished& finished, Policy policy, StepResult& step);
  static Outcome outcome_of(const event::Finished& finished, Decoded decoded);
  void count_files(Holder holder, Policy policy, StepResult& step);

  const Scenario& scenario_;
  const Database& database_;
  bool keeps_messages_;
  bool is_crowd_ = false;
  LieRecord lies_;
  SilenceRecord silences_;
  /// The named users who were ever lied to.
  std::set<Holder> deceived_;
  /// Those whose files the present step has counted.
  std::set<Holder> served_;
  std::map<Holder, Frame> messages_;
};

}  // namespace dapac
