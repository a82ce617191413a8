#pragma once

#include <string>

#include "protocol/scheme.hpp"

namespace dapac {

/// The rate that the scheme's description has with K values of each attribute, such as
/// `5/(12K + 8)`.
std::string rate_formula(const Scheme& scheme);

}  // namespace dapac
