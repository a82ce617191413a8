#include <benchmark/benchmark.h>

#include "simulator/sweep/calibration.hpp"

namespace dapac {

namespace {

/// Calibrates on one system, and then times real servers on another. The figure is the factor
/// between their time and the simulated one.
void calibrated_time(benchmark::State& state, SchemeKind kind) {
  const auto compute = calibrate(scheme_to_time(kind));
  const Scheme scheme(kind, Shape({6, 8, 10}));
  const auto chunk_bytes = static_cast<std::size_t>(state.range(0)) / scheme.chunk_count();
  while (state.KeepRunning()) {
    const auto real = time_servers(scheme, chunk_bytes);
    const auto per_term = std::chrono::duration<double>(compute.per_term).count() +
                          static_cast<double>(chunk_bytes) / static_cast<double>(*compute.speed);
    const auto simulated = real.queries * std::chrono::duration<double>(compute.per_query).count() +
                           real.terms * per_term;
    state.counters["factor"] = std::max(simulated / real.seconds, real.seconds / simulated);
  }
}

BENCHMARK_CAPTURE(calibrated_time, paper, SchemeKind::paper)->Arg(96)->Arg(960'000)->Iterations(1);
BENCHMARK_CAPTURE(calibrated_time, witnessed, SchemeKind::witnessed)
    ->Arg(96)
    ->Arg(960'000)
    ->Iterations(1);
BENCHMARK_CAPTURE(calibrated_time, sealed, SchemeKind::sealed)
    ->Arg(96)
    ->Arg(960'000)
    ->Iterations(1);

}  // namespace

}  // namespace dapac
