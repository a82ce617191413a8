// Whole runs, with every check and audit on, and the baselines that they are held against.
#include <benchmark/benchmark.h>

#include "cli/output_files.hpp"
#include "input/scenario/scenario_reader.hpp"
#include "runner/stock.hpp"

namespace dapac {
namespace {

constexpr int crowd_size = 10'000;

Scenario scenario_with(const std::string& scheme, const std::string& rest) {
  return read_scenario({"bench.yaml", "scheme: " + scheme + "\n" + rest}, {});
}

Scenario large_messages(const std::string& scheme) {
  return scenario_with(scheme,
                       "attributes: {a: 2, b: 2, c: 2}\nmessage_size: 48 MiB\nsteps: [{crowd: 1}]");
}

Scenario million_messages(const std::string& scheme) {
  return scenario_with(scheme,
                       "attributes: {a: 10, b: 10, c: 10, d: 10, e: 10, f: 10}\nmessage_size: "
                       "960\nsteps: [{crowd: 1}]");
}

Scenario small_crowd(const std::string& scheme) {
  return scenario_with(scheme,
                       "attributes: {a: 2, b: 2, c: 2}\nmessage_size: 96\nsteps: [{crowd: " +
                           std::to_string(crowd_size) + "}]");
}

/// Reports the time for each retrieval. Each run has another seed, over one database.
void time_runs(benchmark::State& state, const Scenario& scenario, bool traced = false) {
  const auto database = build_database(scenario, {.seed = scenario.seed});
  const auto path = std::filesystem::temp_directory_path() / "dapac-bench.jsonl";
  RunOptions options;
  while (state.KeepRunningBatch(static_cast<benchmark::IterationCount>(scenario.steps[0].count))) {
    std::optional<OpenFile> file;
    if (traced) {
      file.emplace(path, path);
      options.trace = {TraceLevel::summary, [&](std::string_view line) {
                         file->write(line);
                         file->write("\n");
                       }};
    }
    options.seed = as<Seed>(raw(options.seed) + 1);
    if (!run_scenario(scenario, options, database).passed()) state.SkipWithError("the run failed");
    if (traced) std::filesystem::remove(path);
  }
}

void large_retrieval(benchmark::State& state, const char* scheme) {
  time_runs(state, large_messages(scheme));
}
void million_retrieval(benchmark::State& state, const char* scheme) {
  time_runs(state, million_messages(scheme));
}
void crowd(benchmark::State& state, const char* scheme) { time_runs(state, small_crowd(scheme)); }
void crowd_traced(benchmark::State& state, const char* scheme) {
  time_runs(state, small_crowd(scheme), true);
}

/// A pad for each row of a retrieval, which under the paper's scheme makes 2KL.
void large_pads(benchmark::State& state, const char* scheme) {
  const auto scenario = large_messages(scheme);
  Bytes pads(scenario.scheme.total_load().rows * scenario.chunk_bytes(), 0);
  for ([[maybe_unused]] auto turn : state) fill_with_stream(Key{}, {}, pads);
}

void million_database(benchmark::State& state, const char* scheme) {
  const auto scenario = million_messages(scheme);
  for ([[maybe_unused]] auto turn : state) {
    benchmark::DoNotOptimize(build_database(scenario, {.seed = scenario.seed}));
  }
}

#define FOR_BOTH_SCHEMES(function, unit)                              \
  BENCHMARK_CAPTURE(function, paper, "paper")->Unit(benchmark::unit); \
  BENCHMARK_CAPTURE(function, hardened, "hardened")->Unit(benchmark::unit)

FOR_BOTH_SCHEMES(large_retrieval, kMillisecond);
FOR_BOTH_SCHEMES(large_pads, kMillisecond);
FOR_BOTH_SCHEMES(million_retrieval, kMillisecond);
FOR_BOTH_SCHEMES(million_database, kMillisecond);
FOR_BOTH_SCHEMES(crowd, kMicrosecond);
FOR_BOTH_SCHEMES(crowd_traced, kMicrosecond);

}  // namespace
}  // namespace dapac
