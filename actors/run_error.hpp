#pragma once

#include <stdexcept>

namespace dapac {

class Interrupted : public std::runtime_error {
 public:
  Interrupted() : std::runtime_error("interrupted") {}
};

/// An actor broke down, or the run could not go on. It fails the run but not the program.
class RunError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// What to throw in the runner for an exception in `who`. One that already says what is to become
/// of the run stays as it is.
std::exception_ptr failure_of(std::string_view who, const std::exception_ptr& cause);

}  // namespace dapac
