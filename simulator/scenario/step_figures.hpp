#pragma once

#include <array>
#include <bitset>
#include <optional>
#include <stdexcept>
#include <variant>

#include "base/fraction.hpp"
#include "base/ids.hpp"

namespace dapac {

// The numbers in a step's result. To add one, add its member and its row in this file, and count it
// in a checker. The JSON, the trace, `expect` and the resume file all work from the rows.

/// docs/results.md defines those that are published.
struct StepFigures {
  Fraction rate;
  std::uint64_t equations = 0;
  std::uint64_t pads = 0;
  std::uint64_t download_bytes = 0;
  std::uint64_t upload_bytes = 0;
  std::uint64_t wire_bytes = 0;
  std::uint64_t read_bytes = 0;
  std::uint64_t retries = 0;
  std::uint64_t leaked_bytes = 0;
  Fraction stolen;
  std::uint64_t stolen_bytes = 0;
  Micros elapsed{};
  std::uint64_t checked_rows = 0;
  std::uint64_t exposed_file_bytes = 0;
  Fraction leaked_messages;
  /// From a user's arrival to the end of its retrieval.
  Micros mean_response{};
  Micros p50_response{};
  Micros p90_response{};
  Micros p95_response{};
  Micros p99_response{};
  Micros p99_9_response{};
  Micros max_response{};
  /// The same, of the retrievals that delivered the message.
  Micros mean_retrieved{};
  Micros p50_retrieved{};
  Micros p90_retrieved{};
  Micros p95_retrieved{};
  Micros p99_retrieved{};
  Micros p99_9_retrieved{};
  Micros max_retrieved{};
  Fraction throughput;
  Fraction offered;
  std::uint64_t failovers = 0;
  /// The longest that a retrieval was due while its user was busy with an earlier one.
  Micros held_up{};

  /// `StepResult::bottleneck` puts these together. The first is 0 for none, or a `Resource` plus 1.
  std::uint64_t bottleneck_resource = 0;
  std::uint64_t bottleneck_server = 0;
  std::uint64_t bottleneck_replica = 0;
  Fraction bottleneck_busy;
  Micros bottleneck_wait{};
  std::uint64_t drops = 0;
  /// The drops that no outage caused.
  std::uint64_t losses = 0;
  std::uint64_t duplicates = 0;
  std::uint64_t newly_leaked_bytes = 0;
  /// How many chunks of its own message the user has solved for so far.
  std::uint64_t own_chunks = 0;
  /// Messages and stolen chunks that came out unlike the stored bytes.
  std::uint64_t wrong_decodings = 0;
  std::uint64_t wrong_rows = 0;
  /// The rows' coefficients, chunk numbers, shifts and stamps, without any framing.
  std::uint64_t upload_bits = 0;
  /// `present_revision` as it was when the step ran.
  std::uint64_t revision = 0;
};

/// It goes up when a release corrects results. `is_outdated` says which stored runs that concerns.
constexpr std::uint64_t present_revision = 1;

/// It decides how `expect` reads a figure, and how JSON writes it. An `internal` one is only
/// stored.
enum class FigureKind : std::uint8_t {
  internal,
  count,
  bytes,
  duration,
  ratio,
  proportion,
  per_second
};

struct StepFigure {
  /// Resume files know a figure by this, so it never changes. Its first dot puts it inside a map.
  std::string_view key;
  FigureKind kind;
  std::variant<std::uint64_t StepFigures::*, Micros StepFigures::*, Fraction StepFigures::*> member;

  [[nodiscard]] bool is_published() const { return kind != FigureKind::internal; }
  /// Over TCP these are real times, which no `expect` can rely on.
  [[nodiscard]] bool is_timed() const {
    return kind == FigureKind::duration || kind == FigureKind::per_second;
  }
  /// JSON has these as strings.
  [[nodiscard]] bool is_fraction() const {
    return kind == FigureKind::ratio || kind == FigureKind::proportion;
  }
  [[nodiscard]] Fraction of(const StepFigures& step) const;
  void set(StepFigures& step, Fraction value) const;
};

constexpr auto step_figures = std::to_array<StepFigure>({
    {"rate", FigureKind::ratio, &StepFigures::rate},
    {"equations", FigureKind::count, &StepFigures::equations},
    {"pads", FigureKind::count, &StepFigures::pads},
    {"download_bytes", FigureKind::bytes, &StepFigures::download_bytes},
    {"upload_bytes", FigureKind::bytes, &StepFigures::upload_bytes},
    {"wire_bytes", FigureKind::bytes, &StepFigures::wire_bytes},
    {"read_bytes", FigureKind::bytes, &StepFigures::read_bytes},
    {"retries", FigureKind::count, &StepFigures::retries},
    {"leaked_bytes", FigureKind::bytes, &StepFigures::leaked_bytes},
    {"stolen", FigureKind::proportion, &StepFigures::stolen},
    {"stolen_bytes", FigureKind::bytes, &StepFigures::stolen_bytes},
    {"elapsed_us", FigureKind::duration, &StepFigures::elapsed},
    {"checked_rows", FigureKind::count, &StepFigures::checked_rows},
    {"exposed_file_bytes", FigureKind::bytes, &StepFigures::exposed_file_bytes},
    {"leaked_messages", FigureKind::ratio, &StepFigures::leaked_messages},
    {"response_us.mean", FigureKind::duration, &StepFigures::mean_response},
    {"response_us.p50", FigureKind::duration, &StepFigures::p50_response},
    {"response_us.p90", FigureKind::duration, &StepFigures::p90_response},
    {"response_us.p95", FigureKind::duration, &StepFigures::p95_response},
    {"response_us.p99", FigureKind::duration, &StepFigures::p99_response},
    {"response_us.p99.9", FigureKind::duration, &StepFigures::p99_9_response},
    {"response_us.max", FigureKind::duration, &StepFigures::max_response},
    {"retrieved_us.mean", FigureKind::duration, &StepFigures::mean_retrieved},
    {"retrieved_us.p50", FigureKind::duration, &StepFigures::p50_retrieved},
    {"retrieved_us.p90", FigureKind::duration, &StepFigures::p90_retrieved},
    {"retrieved_us.p95", FigureKind::duration, &StepFigures::p95_retrieved},
    {"retrieved_us.p99", FigureKind::duration, &StepFigures::p99_retrieved},
    {"retrieved_us.p99.9", FigureKind::duration, &StepFigures::p99_9_retrieved},
    {"retrieved_us.max", FigureKind::duration, &StepFigures::max_retrieved},
    {"throughput", FigureKind::per_second, &StepFigures::throughput},
    {"offered", FigureKind::per_second, &StepFigures::offered},
    {"failovers", FigureKind::count, &StepFigures::failovers},
    {"held_up_us", FigureKind::internal, &StepFigures::held_up},
    {"bottleneck.resource", FigureKind::internal, &StepFigures::bottleneck_resource},
    {"bottleneck.server", FigureKind::internal, &StepFigures::bottleneck_server},
    {"bottleneck.replica", FigureKind::internal, &StepFigures::bottleneck_replica},
    {"bottleneck.busy", FigureKind::internal, &StepFigures::bottleneck_busy},
    {"bottleneck.wait_us", FigureKind::internal, &StepFigures::bottleneck_wait},
    {"drops", FigureKind::internal, &StepFigures::drops},
    {"losses", FigureKind::internal, &StepFigures::losses},
    {"duplicates", FigureKind::internal, &StepFigures::duplicates},
    {"newly_leaked_bytes", FigureKind::internal, &StepFigures::newly_leaked_bytes},
    {"own_chunks", FigureKind::internal, &StepFigures::own_chunks},
    {"wrong_decodings", FigureKind::internal, &StepFigures::wrong_decodings},
    {"wrong_rows", FigureKind::internal, &StepFigures::wrong_rows},
    {"upload_bits", FigureKind::internal, &StepFigures::upload_bits},
    {"revision", FigureKind::internal, &StepFigures::revision},
});

/// A bit for each row.
using FigureSet = std::bitset<step_figures.size()>;

/// The row that has this key.
std::optional<std::size_t> figure_number(std::string_view key);
/// Throws unless a row has this key.
inline const StepFigure& step_figure(std::string_view key) {
  return step_figures.at(figure_number(key).value());
}

/// Adds to a count of bytes. Under a virtual payload one can outgrow 64 bits, and must not wrap.
inline void add_bytes(std::uint64_t& total, std::uint64_t more) {
  if (more > UINT64_MAX - total) {
    throw std::overflow_error("a step has more than 2^64 bytes to count");
  }
  total += more;
}

}  // namespace dapac
