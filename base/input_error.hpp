#pragma once

#include <stdexcept>

namespace dapac {

/// A mistake in what the user gave us. Its message is ready to print, and the exit status is 2.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace dapac
