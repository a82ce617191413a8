#pragma once

#include "trace/events.hpp"

namespace dapac {

/// A hash of all that users, servers and the network did: every frame, delay, drop and outage.
/// Guesses are left out, so that adding an observer can be seen to change nothing.
class Fingerprint {
 public:
  void add(Micros time, const Event& event);
  [[nodiscard]] std::string text() const;

 private:
  void mix(std::initializer_list<std::uint64_t> numbers);

  std::uint64_t state_ = 0;
};

}  // namespace dapac
