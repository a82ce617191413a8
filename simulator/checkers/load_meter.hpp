#pragma once

#include "actors/events/events.hpp"
#include "simulator/scenario/scenario.hpp"
#include "simulator/scenario/step_result.hpp"

namespace dapac {

/// Measures how hard servers and lines worked in one step, from the end of its warm-up.
class LoadMeter {
 public:
  LoadMeter(const Scenario& scenario, Transport transport, Micros timeout, Micros counted_from)
      : scenario_(scenario),
        has_lines_(transport == Transport::sim),
        timeout_(timeout),
        counted_from_(counted_from),
        servers_(scenario.replicas) {}

  void count(Micros time, const event::Moved& moved);
  void count(Micros time, const event::Finished& finished);
  void count(const event::FailedOver& failover);
  void count(Micros time, const event::Served& served, StepResult& step);
  void count(Micros time, const event::Queued& queued);
  void count(Micros time, const event::Worked& worked);
  /// The replica with the longest queue so far, and that length.
  [[nodiscard]] std::pair<std::string, std::uint64_t> longest_queue() const;
  /// `time` is when the last server fell idle, which may be after the last retrieval ended.
  void end_step(Micros time, StepResult& step) const;

 private:
  /// Of a resource. The sum of the waits is in microseconds, and can outgrow 64 bits.
  struct Usage {
    Micros busy{};
    double waited = 0;
    std::uint64_t uses = 0;
  };
  struct Machine {
    Usage cores;
    Usage uplink;
    std::size_t queue_length = 0;
    /// All but `busy`.
    ReplicaLoad load;
  };

  /// The part of a span of time that lies after the warm-up.
  [[nodiscard]] Micros counted_part(Micros end, Micros length) const {
    return std::clamp(end - counted_from_, Micros{}, length);
  }
  void add_use(Usage& usage, Micros end, Micros busy, Micros waited) const;
  void set_queue(Micros time, Machine& machine, std::size_t length) const;
  [[nodiscard]] ServerLoad load_of(ServerId server, Micros span) const;
  [[nodiscard]] std::optional<Bottleneck> find_bottleneck(Micros span,
                                                          const StepResult& step) const;

  const Scenario& scenario_;
  bool has_lines_;
  Micros timeout_;
  Micros counted_from_;
  ByReplica<Machine> servers_;
  /// Microseconds, summed over the users: in which their lines were sending, and in all.
  double on_downlinks_ = 0;
  double on_user_uplinks_ = 0;
  double under_way_ = 0;
  std::uint64_t retrievals_ = 0;
  /// The same two, of the retrievals that met no timeout.
  double promptly_under_way_ = 0;
  std::uint64_t prompt_retrievals_ = 0;
};

}  // namespace dapac
