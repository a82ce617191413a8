#pragma once

#include "actors/events/fingerprint.hpp"
#include "simulator/checkers/byte_check.hpp"
#include "simulator/checkers/delivery_checker.hpp"
#include "simulator/checkers/guess_scorer.hpp"
#include "simulator/checkers/leak_counter.hpp"
#include "simulator/checkers/load_meter.hpp"
#include "simulator/checkers/memory_guard.hpp"
#include "simulator/checkers/response_meter.hpp"
#include "simulator/checkers/traffic_counter.hpp"
#include "simulator/runner/run.hpp"
#include "simulator/trace/tracer.hpp"

namespace dapac {

class OutOfMemory : public RunError {
 public:
  using RunError::RunError;
};

/// The checkers of one run. It hands each event to those that it concerns, and then to the trace.
class RunChecks {
 public:
  RunChecks(const Scenario& scenario, const Deployment& deployment, const RunOptions& options,
            Micros timeout, std::span<Tracer> tracers,
            const std::set<ObserverId>& outside_observers);

  /// A user of a crowd has no id.
  void admit(Micros time, const Wallet& wallet, const std::string& name, std::optional<UserId> id,
             bool keeps_answers);
  /// After a change or a revocation.
  void restate(Micros time, const Wallet& wallet, const std::string& name);
  /// `holders` are those of the step's named users.
  void begin_step(Micros time, const Step& step, std::vector<Holder> holders);
  void on_event(Micros time, const Event& event);
  StepResult end_step(Micros time);
  /// In the present step.
  [[nodiscard]] std::uint64_t retrievals_ended() const { return step_.retrievals(); }

  SecrecyChecker secrecy;
  DeliveryChecker deliveries;
  TrafficCounter traffic;
  GuessScorer guesses;
  Fingerprint fingerprint;

 private:
  void on(Micros time, const auto& happening);
  void on(Micros time, const event::Guessed& guessed);
  void on(Micros time, const event::Sighted& sighted);
  void on(Micros time, const event::Finished& finished);

  void check(Micros /*time*/, const auto& /*only_traced*/) {}
  void check(Micros time, const event::Started& started);
  void check(Micros time, const event::Moved& moved);
  void check(Micros time, const event::Dropped& dropped);
  void check(Micros time, const event::Retried& retried);
  void check(Micros time, const event::Served& served);
  void check(Micros time, const event::Lied& lied);
  void check(Micros time, const event::Queued& queued);
  void check(Micros time, const event::Worked& worked);
  void check(Micros time, const event::FailedOver& failover);
  void stop_if(const std::optional<std::string>& lack_of_memory) const;

  const Scenario& scenario_;
  Transport transport_;
  Micros timeout_;
  std::optional<ViewRequest> views_;
  std::span<Tracer> tracers_;
  LeakCounter leaks_;
  /// These two are of the present step.
  std::optional<LoadMeter> load_;
  std::optional<ResponseMeter> responses_;
  ByteCheck byte_check_;
  MemoryGuard memory_guard_;
  StepResult step_;
};

}  // namespace dapac
