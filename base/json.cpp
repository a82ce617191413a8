#include "base/json.hpp"

namespace dapac {

// Compiled here, the library's printer is built once, and fully optimised.
std::string dump(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

}  // namespace dapac
