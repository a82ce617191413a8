#pragma once

#include <caf/mailbox_element.hpp>
#include <caf/scheduled_actor.hpp>

#ifdef DAPAC_SANITIZE_THREADS
#include <sanitizer/tsan_interface.h>
#endif

// CAF orders the sending of a message before its handling, and each turn of an actor before the
// next. Debian's CAF is not built for ThreadSanitizer, which must therefore be told of both. In any
// other build, nothing here does anything.
namespace dapac {

#ifdef DAPAC_SANITIZE_THREADS

inline void mark_handed_over(void* object) { __tsan_release(object); }
inline void mark_taken_over(void* object) { __tsan_acquire(object); }

template <class Actor>
class WithThreadOrder : public Actor {
 public:
  using Actor::Actor;

  void enqueue(caf::mailbox_element_ptr message, caf::execution_unit* unit) override {
    mark_handed_over(message.get());
    Actor::enqueue(std::move(message), unit);
  }
  caf::resumable::resume_result resume(caf::execution_unit* unit, std::size_t most) override {
    mark_taken_over(this);
    return Actor::resume(unit, most);
  }
  caf::invoke_message_result consume(caf::mailbox_element& message) override {
    mark_taken_over(&message);
    const auto result = Actor::consume(message);
    // The next turn may begin on another thread before `resume` has returned.
    mark_handed_over(this);
    return result;
  }
  void initialize() override {
    Actor::initialize();
    mark_handed_over(this);
  }
};

#else

inline void mark_handed_over(void* /*object*/) {}
inline void mark_taken_over(void* /*object*/) {}

template <class Actor>
using WithThreadOrder = Actor;

#endif

}  // namespace dapac
