// Whole runs, with every check and audit on, and the baselines that they are held against.
#include <benchmark/benchmark.h>
#include <openssl/evp.h>

#include "adversary/secrecy/measures/equation.hpp"
#include "cli/input/scenario/scenario_reader.hpp"
#include "cli/logging.hpp"
#include "cli/output_files.hpp"
#include "protocol/query_builder.hpp"
#include "simulator/runner/run.hpp"

namespace dapac {
namespace {

constexpr int crowd_size = 10'000;

Scenario scenario_with(const std::string& scheme, const std::string& rest) {
  return read_scenario({"bench.yaml", "scheme: " + scheme + "\n" + rest}, {});
}

Scenario large_messages(const std::string& scheme) {
  return scenario_with(
      scheme,
      "attributes: {a: 2, b: 2, c: 2}\nmessage_size: 48 MiB\nsteps: [{crowd: 8, concurrency: 1}]");
}

Scenario small_crowd(const std::string& scheme) {
  return scenario_with(scheme,
                       "attributes: {a: 2, b: 2, c: 2}\nmessage_size: 96\nsteps: [{crowd: " +
                           std::to_string(crowd_size) + "}]");
}

/// Reports the time for each retrieval. Each run has another seed, over one database.
void time_runs(benchmark::State& state, const Scenario& scenario, bool traced = false,
               RunOptions options = {}) {
  const auto database = build_database(scenario, {.seed = scenario.seed});
  const auto path = std::filesystem::temp_directory_path() / "dapac-bench.jsonl";
  while (state.KeepRunningBatch(
      static_cast<benchmark::IterationCount>(scenario.steps[0].retrievals()))) {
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
void large_on_two_cores(benchmark::State& state, const char* scheme) {
  time_runs(state, large_messages(scheme), false, {.threads = 2});
}
void crowd(benchmark::State& state, const char* scheme) { time_runs(state, small_crowd(scheme)); }
/// As the program runs it by default: the loggers are set up, and want nothing of a run.
void crowd_with_loggers(benchmark::State& state, const char* scheme) {
  RunOptions options;
  configure_logging({});
  log_runs(options, false);
  time_runs(state, small_crowd(scheme), false, options);
}
void crowd_traced(benchmark::State& state, const char* scheme) {
  time_runs(state, small_crowd(scheme), true);
}

/// The mean number of pads and masks in the rows of a retrieval, by the audit's equations.
double streams_in_a_retrieval(const Scheme& scheme) {
  constexpr std::size_t samples = 64;
  Random random(Key{});
  std::size_t streams = 0;
  for (std::size_t sample = 0; sample < samples; ++sample) {
    FairRandomness chance(scheme, random);
    const auto user = as<Policy>(sample % scheme.shape().policy_count());
    const auto queries = build_queries(scheme, user, chance);
    for (const auto server : scheme.shape().servers()) {
      for (const auto& row : queries[raw(server)]) {
        ServedQuery served;
        served.server = server;
        served.query =
            std::make_shared<const Query>(Query{{}, scheme.shape().value(user, server), {}});
        served.pads = served.masks = Series{1};
        streams += static_cast<std::size_t>(
            std::ranges::count(equation_of(scheme, served, row), Series{1}, &Symbol::series));
      }
    }
  }
  // The user makes the lock of its own message once more.
  return static_cast<double>(streams) / samples + (scheme.has_locks() ? 1 : 0);
}

std::size_t stream_bytes(const Scenario& scenario) {
  return static_cast<std::size_t>(streams_in_a_retrieval(scenario.scheme) *
                                  static_cast<double>(scenario.chunk_bytes()));
}

void large_streams(benchmark::State& state, const char* scheme) {
  Bytes streams(stream_bytes(large_messages(scheme)), 0);
  for ([[maybe_unused]] auto turn : state) fill_with_stream(Key{}, {}, streams);
}

/// The target was set against this AES. Held to the servers' own, a faster one would count as a
/// loss.
void large_openssl_streams(benchmark::State& state, const char* scheme) {
  Bytes streams(stream_bytes(large_messages(scheme)), 0);
  const Bytes zeros(block_bytes, 0);
  const std::unique_ptr<EVP_CIPHER_CTX, void (*)(EVP_CIPHER_CTX*)> cipher(EVP_CIPHER_CTX_new(),
                                                                          EVP_CIPHER_CTX_free);
  bool worked = EVP_EncryptInit(cipher.get(), EVP_aes_256_ctr(), zeros.data(), zeros.data()) == 1;
  for ([[maybe_unused]] auto turn : state) {
    for (std::size_t at = 0; worked && at + block_bytes <= streams.size(); at += block_bytes) {
      int written = 0;
      worked =
          EVP_EncryptUpdate(cipher.get(), &streams[at], &written, zeros.data(), block_bytes) == 1;
    }
  }
  if (!worked) state.SkipWithError("OpenSSL failed");
}

#define UNDER(scheme, function) BENCHMARK_CAPTURE(function, scheme, #scheme)->UseRealTime()
#define UNDER_EACH_SCHEME(function) \
  UNDER(paper, function);           \
  UNDER(hardened, function);        \
  UNDER(gated, function)

UNDER_EACH_SCHEME(large_retrieval);
UNDER_EACH_SCHEME(large_on_two_cores);
UNDER_EACH_SCHEME(large_streams);
UNDER_EACH_SCHEME(large_openssl_streams);
UNDER_EACH_SCHEME(crowd);
UNDER(paper, crowd_with_loggers);
UNDER(paper, crowd_traced);

#define UNDER_EACH_HIGH_RATE_SCHEME(function) \
  UNDER(witnessed, function);                 \
  UNDER(optimal, function);                   \
  UNDER(sealed, function)

UNDER_EACH_HIGH_RATE_SCHEME(large_retrieval);
UNDER_EACH_HIGH_RATE_SCHEME(large_streams);
UNDER_EACH_HIGH_RATE_SCHEME(large_openssl_streams);

}  // namespace
}  // namespace dapac
