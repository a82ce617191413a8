#pragma once

#include <caf/actor_system.hpp>
#include <caf/send.hpp>
#include <caf/typed_event_based_actor.hpp>

#include "actors/spawn.hpp"
#include "actors/thread_order.hpp"

namespace dapac {

/// Sends the runner a report. Any thread may call it.
inline void report(const RunnerHandle& runner, Report content) {
  auto message = caf::make_mailbox_element(nullptr, caf::make_message_id(), {}, std::move(content));
  mark_handed_over(message.get());
  runner->enqueue(std::move(message), nullptr);
}

/// Turns an exception in `who` into the run's failure. Any thread may call it.
inline void report_run_error(const RunnerHandle& runner, std::string_view who,
                             const std::exception_ptr& cause) {
  report(runner, Report{{}, failure_of(who, cause)});
}

/// A typed actor that reports to the runner, and whose failure fails the run. Left alone, CAF
/// would print a line and go on.
template <class Handle>
class Supervised : public WithThreadOrder<typename Handle::base> {
 public:
  Supervised(caf::actor_config& config, ActorContext context, const char* role)
      : WithThreadOrder<typename Handle::base>(config), context_(std::move(context)) {
    this->set_exception_handler([this, role](std::exception_ptr& cause) -> caf::error {
      report_run_error(runner(), role, cause);
      return caf::sec::runtime_error;
    });
    this->set_default_handler([](caf::scheduled_actor* /*self*/,
                                 caf::message_view& /*message*/) -> caf::result<caf::message> {
      throw std::logic_error("it got a message outside its interface");
    });
  }

 protected:
  [[nodiscard]] const RunnerHandle& runner() const { return context_.runner; }
  [[nodiscard]] Micros now() const { return context_.now(); }

  /// Returns the time that the event was given.
  Micros tell(Event event) {
    const auto time = now();
    report(runner(), Report{time, std::move(event)});
    return time;
  }

  void tell_drained() { report(runner(), Report{now(), Drained{}}); }

 private:
  ActorContext context_;
};

}  // namespace dapac
