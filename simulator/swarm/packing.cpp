#include "simulator/swarm/packing.hpp"

#include <charconv>
#include <sstream>

#include <fmt/format.h>
#include <cereal/archives/portable_binary.hpp>
#include <cereal/types/chrono.hpp>
#include <cereal/types/common.hpp>
#include <cereal/types/map.hpp>
#include <cereal/types/optional.hpp>
#include <cereal/types/string.hpp>
#include <cereal/types/utility.hpp>
#include <cereal/types/variant.hpp>
#include <cereal/types/vector.hpp>

namespace dapac {
namespace {

struct BoundedArchive : cereal::PortableBinaryInputArchive {
  BoundedArchive(std::istream& in, std::size_t its_bytes, ResumeFormat its_format)
      : PortableBinaryInputArchive(in), bytes(its_bytes), format(its_format) {}

  std::size_t bytes;
  ResumeFormat format;
};

/// `rate=1/4 equations=12 …`. By name, so that a figure can be added without a new format.
std::string figures_text(const StepResult& step) {
  std::string text;
  for (std::size_t number = 0; number < step_figures.size(); ++number) {
    if (step.missing[number]) continue;
    const auto& figure = step_figures[number];
    fmt::format_to(std::back_inserter(text), "{}={} ", figure.key, figure.of(step).text());
  }
  return text;
}

/// A key that no row has is from a later release, and is passed over.
void record_figure(StepResult& step, std::string_view key, Fraction value) {
  const auto number = figure_number(key);
  if (!number) return;
  step_figures.at(*number).set(step, value);
  step.missing.reset(*number);
}

void read_figures(const std::string& text, StepResult& step) {
  const auto* const end = text.data() + text.size();
  for (const auto* at = text.data(); at < end; ++at) {
    const std::string_view key(at, std::find(at, end, '='));
    at += key.size();
    std::uint64_t numerator = 0;
    std::uint64_t denominator = 1;
    if (*at == '=') at = std::from_chars(at + 1, end, numerator).ptr;
    if (*at == '/') at = std::from_chars(at + 1, end, denominator).ptr;
    if (*at != ' ') throw cereal::Exception("a figure cannot be read");
    record_figure(step, key, {numerator, denominator});
  }
}

}  // namespace
}  // namespace dapac

namespace cereal {

/// cereal would allocate whatever length it reads.
void serialize(PortableBinaryInputArchive& archive, SizeTag<size_type&>& length) {
  archive(length.size);
  if (length.size > dynamic_cast<dapac::BoundedArchive&>(archive).bytes) {
    throw Exception("a list is longer than the record that holds it");
  }
}

/// cereal would copy any byte into a bool.
void load(PortableBinaryInputArchive& archive, bool& value) {
  std::uint8_t byte = 0;
  archive(byte);
  if (byte > 1) throw Exception("a flag is neither 0 nor 1");
  value = byte == 1;
}

}  // namespace cereal

namespace dapac {

template <class Archive>
void save(Archive& archive, const Fraction& value) {
  archive(value.numerator(), value.denominator());
}

template <class Archive>
void load(Archive& archive, Fraction& value) {
  std::uint64_t numerator = 0;
  std::uint64_t denominator = 0;
  archive(numerator, denominator);
  value = {numerator, denominator};
}

// Each names every member, so that a new one cannot be forgotten here.
#define DAPAC_PACK_ALL(Type, ...)                                                       \
  void serialize(auto& archive, Type& value) { /* NOLINT(bugprone-macro-parentheses) */ \
    auto& [__VA_ARGS__] = value;                                                        \
    archive(__VA_ARGS__);                                                               \
  }

DAPAC_PACK_ALL(CountRange, least, most)
DAPAC_PACK_ALL(ChunkId, message, index)
DAPAC_PACK_ALL(StolenChunks, message, chunks, first_bytes, content, user)
DAPAC_PACK_ALL(LeakedSum, chunks, first_bytes)
DAPAC_PACK_ALL(Hits, correct, baseline)
DAPAC_PACK_ALL(UserScores, scored, whole, attributes)
DAPAC_PACK_ALL(ServerTally, answers, rows, payload_bytes, refusals, silences, longest_on_uplink,
               victims, spoilt_rows, refusal)
DAPAC_PACK_ALL(WrongByte, server, row, offset)
DAPAC_PACK_ALL(Damage, offset, bytes)
DAPAC_PACK_ALL(FailureCause, cause, step, users)
DAPAC_PACK_ALL(FileRange, offset, bytes)
DAPAC_PACK_ALL(Shard, number, count)
DAPAC_PACK_ALL(ScenarioOutline, name, path, label, scheme, servers, observers, seed, message_bytes,
               policy_count, step_count, warnings, remark_count)
DAPAC_PACK_ALL(SwarmPlan, outlines, origins, parts, overrides, seeds, strict, fail_fast, shard)
DAPAC_PACK_ALL(PackedScenario, name, text, files)
DAPAC_PACK_ALL(Job, scenarios, overrides, seeds, transport, strict)

void serialize(auto& archive, ReplicaLoad& load) {
  archive(load.busy, load.work_bytes, load.longest_queue, load.queries, load.failovers);
}

void serialize(auto& archive, ServerLoad& load) {
  archive(load.busy, load.work_bytes, load.longest_queue);
  const auto* stored = dynamic_cast<BoundedArchive*>(&archive);
  if (stored == nullptr || stored->format >= ResumeFormat::with_replicas) archive(load.replicas);
}

namespace {

void serialize_details(auto& archive, auto& step) {
  archive(step.outcomes, step.servers, step.load, step.files, step.without_file, step.loot,
          step.leaked_sums, step.first_damage, step.first_wrong_row, step.tests_secrecy);
}

/// Formats 1 and 2 have the figures by position, among the details. This list never changes.
void load_by_position(BoundedArchive& archive, StepResult& step) {
  const auto load_figures = [&](std::initializer_list<std::string_view> keys) {
    for (const auto key : keys) {
      std::uint64_t numerator = 0;
      std::uint64_t denominator = 1;
      archive(numerator);
      if (step_figure(key).is_fraction()) archive(denominator);
      record_figure(step, key, {numerator, denominator});
    }
  };
  archive(step.outcomes, step.servers);
  load_figures({"rate", "equations", "pads", "download_bytes", "upload_bytes", "wire_bytes",
                "read_bytes", "retries", "drops", "losses", "duplicates", "leaked_bytes",
                "newly_leaked_bytes", "stolen", "stolen_bytes", "exposed_file_bytes"});
  archive(step.files, step.without_file, step.loot, step.leaked_sums);
  load_figures({"own_chunks", "wrong_decodings"});
  archive(step.first_damage);
  load_figures({"checked_rows", "wrong_rows"});
  archive(step.first_wrong_row, step.tests_secrecy);
  load_figures({"elapsed_us"});
}

}  // namespace

void save(cereal::PortableBinaryOutputArchive& archive, const StepResult& step) {
  archive(figures_text(step));
  serialize_details(archive, step);
}

void load(cereal::PortableBinaryInputArchive& archive, StepResult& step) {
  step.missing.set();
  auto& bounded = dynamic_cast<BoundedArchive&>(archive);
  if (bounded.format < ResumeFormat::named_figures) return load_by_position(bounded, step);
  std::string figures;
  archive(figures);
  read_figures(figures, step);
  serialize_details(archive, step);
}

void save(cereal::PortableBinaryOutputArchive& archive, const ObserverResult& result) {
  archive(result.guesses, result.correct, result.chance, result.verdict, result.users,
          result.leaks_through, result.shuffled, result.surest);
}

void load(cereal::PortableBinaryInputArchive& archive, ObserverResult& result) {
  archive(result.guesses, result.correct, result.chance);
  if (result.correct > result.guesses || result.chance > Fraction(1, 1)) {
    throw cereal::Exception("a score cannot be so");
  }
  if (dynamic_cast<BoundedArchive&>(archive).format < ResumeFormat::with_user_scores) {
    result.verdict = result.verdict_alone();
    return;
  }
  archive(result.verdict, result.users, result.leaks_through, result.shuffled, result.surest);
}

void serialize(auto& archive, RunResult& value) {
  auto& [seed, transport, failures, causes, warnings, chance_warnings, common_randomness_bytes,
         fingerprint, steps, observers, outages_met, retrieved, stolen_files, cut_short, programs,
         program_fault] = value;
  archive(seed, transport, failures, warnings, common_randomness_bytes, fingerprint, steps,
          observers, outages_met, cut_short);
}

void serialize(auto& archive, FirstFormatRun& value) {
  auto& [number, scenario, result, took] = value.run;
  archive(number, scenario, result, took);
}

void serialize(auto& archive, FinishedRun& value) {
  auto& [number, scenario, result, took] = value;
  archive(number, scenario, result, took, result.causes, result.chance_warnings);
}

void save(cereal::PortableBinaryOutputArchive& archive, const ResumeRecord& record) {
  archive(record.scenario, record.content, record.first_format_number, record.reader_warnings);
}

void load(cereal::PortableBinaryInputArchive& archive, ResumeRecord& record) {
  archive(record.scenario, record.content, record.first_format_number);
  if (dynamic_cast<BoundedArchive&>(archive).format >= ResumeFormat::named_figures) {
    archive(record.reader_warnings);
  }
}

void load(cereal::PortableBinaryInputArchive& archive, RecordKey& key) {
  std::int32_t kind = 0;
  archive(key.scenario, kind);
  if (kind != 1) return;
  static_assert(
      std::is_same_v<std::variant_alternative_t<1, decltype(ResumeRecord::content)>, FinishedRun>);
  RunNumber number{};
  std::size_t scenario = 0;
  archive(number, scenario, key.seed.emplace());
}

template <class Packable>
std::string pack(const Packable& value) {
  std::ostringstream out;
  cereal::PortableBinaryOutputArchive archive(out);
  archive(value);
  return std::move(out).str();
}

template <class Packable>
Packable unpack(std::string_view bytes, ResumeFormat format) {
  std::istringstream in{std::string(bytes)};
  Packable value;
  BoundedArchive archive(in, bytes.size(), format);
  archive(value);
  return value;
}

template std::string pack(const Job&);
template Job unpack(std::string_view, ResumeFormat);
template std::string pack(const ScenarioParts&);
template std::string pack(const ResumeRecord&);
template ResumeRecord unpack(std::string_view, ResumeFormat);
template std::string pack(const SwarmPlan&);
template RecordKey unpack(std::string_view, ResumeFormat);
template FirstFormatRun unpack(std::string_view, ResumeFormat);
template std::string pack(const std::vector<FinishedRun>&);
template std::vector<FinishedRun> unpack(std::string_view, ResumeFormat);
template std::string pack(const std::vector<RunNumber>&);
template std::vector<RunNumber> unpack(std::string_view, ResumeFormat);

}  // namespace dapac
