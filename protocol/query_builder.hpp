#pragma once

#include <functional>

#include "protocol/chance.hpp"
#include "protocol/messages.hpp"

namespace dapac {

using RowsByServer = std::vector<Rows>;

/// Algorithm 2, lines 1 to 23: the rows that a user sends each server to get `wanted`.
RowsByServer build_queries(const Scheme& scheme, Policy wanted, Chance& chance);

/// The public code that users run: `build_queries`, or something that stands in for it.
using Client = std::function<RowsByServer(const Scheme&, Policy, Chance&)>;

}  // namespace dapac
