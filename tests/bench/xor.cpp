// XOR of a random half of 256 MiB: the servers' kernel, ISA-L, and a plain read of as many bytes.
#include <benchmark/benchmark.h>
#include <isa-l/raid.h>

#include <cstring>

#include "base/random.hpp"
#include "base/xor_fold.hpp"

namespace dapac {
namespace {

constexpr std::size_t pool_bytes = std::size_t{256} << 20;

Bytes& pool() {
  static Bytes bytes = [] {
    Bytes fresh(pool_bytes);
    fill_with_stream(Key{}, {}, fresh);
    return fresh;
  }();
  return bytes;
}

std::vector<std::uint8_t*> random_half(std::size_t chunk_bytes) {
  std::vector<std::uint8_t*> chunks;
  for_each_one(Random(Key{}).bits(pool_bytes / chunk_bytes),
               [&](std::size_t at) { chunks.push_back(&pool()[at * chunk_bytes]); });
  return chunks;
}

struct alignas(64) Sum {
  std::array<std::uint8_t, 4096> bytes{};
};

void xor_kernel(benchmark::State& state) {
  const auto chunk_bytes = static_cast<std::size_t>(state.range(0));
  const auto chunks = random_half(chunk_bytes);
  Sum sum;
  for ([[maybe_unused]] auto turn : state) {
    xor_fold(ByteSpan(sum.bytes).first(chunk_bytes), chunks);
    benchmark::DoNotOptimize(sum);
  }
  state.SetBytesProcessed(state.iterations() * std::ssize(chunks) * state.range(0));
}
BENCHMARK(xor_kernel)->Arg(4096)->Arg(64)->Unit(benchmark::kMillisecond);

void xor_isal(benchmark::State& state) {
  const auto chunks = random_half(static_cast<std::size_t>(state.range(0)));
  const auto batch = static_cast<std::size_t>(state.range(1));
  std::array<Sum, 2> sums;
  std::vector<void*> vectors(batch + 2);
  for ([[maybe_unused]] auto turn : state) {
    // Each call takes a batch and the sum so far, and writes the other sum.
    for (std::size_t at = 0, side = 0; at + batch <= chunks.size(); at += batch, side ^= 1U) {
      std::copy_n(&chunks[at], batch, vectors.begin());
      vectors[batch] = &sums[side];
      vectors[batch + 1] = &sums[side ^ 1U];
      if (xor_gen(static_cast<int>(vectors.size()), static_cast<int>(state.range(0)),
                  vectors.data()) != 0) {
        std::abort();
      }
    }
    benchmark::DoNotOptimize(sums);
  }
  state.SetBytesProcessed(state.iterations() * std::ssize(chunks) * state.range(0));
}
BENCHMARK(xor_isal)
    ->Args({4096, 8})
    ->ArgsProduct({{64}, {4, 8, 16, 32, 64, 128}})
    ->Unit(benchmark::kMillisecond);

#if defined(__x86_64__)
__attribute__((target_clones("avx512f", "avx2", "default")))
#endif
std::uint64_t
read_all(const std::uint8_t* bytes, std::size_t count) {
  std::uint64_t sum = 0;
  for (std::size_t at = 0; at < count; at += sizeof sum) {
    std::uint64_t word = 0;
    std::memcpy(&word, bytes + at, sizeof word);
    sum ^= word;
  }
  return sum;
}

void plain_read(benchmark::State& state) {
  const auto* bytes = pool().data();
  for ([[maybe_unused]] auto turn : state) {
    benchmark::DoNotOptimize(read_all(bytes, pool_bytes / 2));
  }
  state.SetBytesProcessed(state.iterations() * static_cast<std::int64_t>(pool_bytes / 2));
}
BENCHMARK(plain_read)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace dapac
