#pragma once

#include <string_view>

namespace dapac {

std::string_view version();

}  // namespace dapac
