#include "actors/run_error.hpp"

#include "base/input_error.hpp"

namespace dapac {

std::exception_ptr failure_of(std::string_view who, const std::exception_ptr& cause) {
  try {
    std::rethrow_exception(cause);
  } catch (const RunError&) {
    return cause;
  } catch (const Interrupted&) {
    return cause;
  } catch (const InputError&) {
    return cause;
  } catch (const std::exception& error) {
    return std::make_exception_ptr(RunError(std::string(who) + " failed: " + error.what()));
  }
}

}  // namespace dapac
