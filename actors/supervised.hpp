#pragma once

#include <caf/actor_system.hpp>
#include <caf/typed_event_based_actor.hpp>

#include "actors/interfaces.hpp"
#include "actors/monitor.hpp"
#include "actors/simulation.hpp"

namespace dapac {

/// Turns an exception in `who` into the run's failure.
inline void report_run_error(Monitor& monitor, std::string_view who,
                             const std::exception_ptr& cause) {
  try {
    std::rethrow_exception(cause);
  } catch (const std::exception& error) {
    monitor.fail(std::make_exception_ptr(RunError(std::string(who) + " failed: " + error.what())));
  }
}

/// A typed actor whose failure fails the run. Left alone, CAF would print a line and go on.
template <class Handle>
class Supervised : public Handle::base {
 public:
  Supervised(caf::actor_config& config, Monitor& monitor, const char* role)
      : Handle::base(config), monitor_(monitor) {
    this->set_exception_handler([this, role](std::exception_ptr& cause) -> caf::error {
      report_run_error(monitor_, role, cause);
      return caf::sec::runtime_error;
    });
    this->set_default_handler([](caf::scheduled_actor* /*self*/,
                                 caf::message_view& /*message*/) -> caf::result<caf::message> {
      throw std::logic_error("it got a message outside its interface");
    });
  }

 protected:
  [[nodiscard]] Monitor& monitor() const { return monitor_; }

 private:
  Monitor& monitor_;
};

}  // namespace dapac
