#pragma once

#include "simulator/scenario/scenario.hpp"

// Estimates, made before anything large is allocated.
namespace dapac {

/// Until a run has answered this many rows, its secrecy checker forgets none.
constexpr std::uint64_t rows_always_kept = 50'000;

constexpr std::size_t usual_concurrency = 64;

/// How many retrievals a step has under way, unless it says. It is the same under either payload,
/// and it decides when users start, so it must never change.
std::size_t default_concurrency(const Scenario& scenario);

struct MemoryEstimate {
  std::uint64_t database = 0;
  std::uint64_t traffic = 0;
  /// What servers, cheaters, observers and the checkers remember of each retrieval.
  std::uint64_t records = 0;
  /// The longest line of a full trace.
  std::uint64_t trace = 0;
  /// The equations that are left when flawed pads cancel. Solving them may take more.
  std::uint64_t equations = 0;

  [[nodiscard]] std::uint64_t total() const {
    return database + traffic + records + trace + equations;
  }
  /// With sound pads, each retrieval leaves only a few equations, and `records` allows for them.
  [[nodiscard]] std::uint64_t room_for_equations() const {
    return equations > 0 ? equations : records;
  }
  [[nodiscard]] std::string text() const;
};

/// The outputs that take memory of their own.
struct KeptOutputs {
  bool full_trace = false;
  /// Each named user's message.
  bool messages = false;
};

MemoryEstimate estimate_memory(const Scenario& scenario, Transport transport = Transport::sim,
                               KeptOutputs kept = {});

/// Most of what the machine, its control group and the process's limit allow.
std::uint64_t default_memory_limit();

}  // namespace dapac
