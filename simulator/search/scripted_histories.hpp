#pragma once

#include "simulator/search/history.hpp"

namespace dapac {

/// Hands `take` the histories that chance would hardly find in a large system: the fullest rows,
/// the longest queries, every value in turn, and long runs of changes. It stops when `take` returns
/// false.
void for_each_scripted_history(const Scheme& scheme, Random& random,
                               const std::function<bool(History)>& take);

}  // namespace dapac
