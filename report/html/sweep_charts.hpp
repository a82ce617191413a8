#pragma once

#include "analysis/sweep.hpp"
#include "base/text/markup.hpp"

namespace dapac {

/// The sections with a sweep's charts: lines against K and N, or bars if it is of one system.
Markup sweep_charts(std::span<const SweepPoint> points);

}  // namespace dapac
