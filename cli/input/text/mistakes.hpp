#pragma once

#include <string>

#include "base/input_error.hpp"

namespace dapac {

/// Lets a reader go on after a mistake, up to a limit.
class Mistakes {
 public:
  explicit Mistakes(std::size_t most = 1) : most_(most) {}

  /// Notes the `InputError` that `read` throws, if any, and returns whether there was none.
  template <class Read>
  bool attempt(Read read) {
    try {
      read();
      return true;
    } catch (const InputError& error) {
      if (raised_) throw;
      text_ += (count_ == 0 ? "" : "\n") + std::string(error.what());
    }
    if (++count_ < most_) return false;
    if (most_ > 1) text_ += "\nThe list stops at " + std::to_string(most_) + " mistakes.";
    raise();
    return false;
  }

  /// For a mistake after which reading cannot go on.
  template <class Fail>
  void stop_at(Fail fail) {
    attempt(fail);
    raise();
  }

  [[nodiscard]] std::size_t count() const { return count_; }

  /// Throws all that were noted as one `InputError`, if there are any.
  void raise() {
    raised_ = count_ > 0;
    if (raised_) throw InputError(text_);
  }

 private:
  std::size_t most_;
  std::size_t count_ = 0;
  bool raised_ = false;
  std::string text_;
};

}  // namespace dapac
