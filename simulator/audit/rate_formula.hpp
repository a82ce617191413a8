#pragma once

#include <map>
#include <string>

#include "protocol/scheme.hpp"

namespace dapac {

/// A polynomial in K, without the powers that it lacks.
using RowsByPower = std::map<std::size_t, std::size_t, std::greater<>>;

/// So many chunks for so many rows, in lowest terms, such as `5/(12K + 8)`.
std::string rate_formula(std::size_t chunks, const RowsByPower& rows_by_power);
/// The rate that the scheme's description has with K values of each attribute.
std::string rate_formula(const Scheme& scheme);

}  // namespace dapac
