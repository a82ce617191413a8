#include "simulator/swarm/packing.hpp"

#include <sstream>

#include <cereal/archives/portable_binary.hpp>
#include <cereal/types/chrono.hpp>
#include <cereal/types/common.hpp>
#include <cereal/types/map.hpp>
#include <cereal/types/optional.hpp>
#include <cereal/types/string.hpp>
#include <cereal/types/variant.hpp>
#include <cereal/types/vector.hpp>

namespace dapac {
namespace {

struct BoundedArchive : cereal::PortableBinaryInputArchive {
  BoundedArchive(std::istream& in, std::size_t its_bytes)
      : PortableBinaryInputArchive(in), bytes(its_bytes) {}

  std::size_t bytes;
};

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

DAPAC_PACK_ALL(Bounds, least, most)
DAPAC_PACK_ALL(ChunkId, message, index)
DAPAC_PACK_ALL(StolenChunks, message, chunks, first_bytes, content, user)
DAPAC_PACK_ALL(LeakedSum, chunks, first_bytes)
DAPAC_PACK_ALL(Score, guesses, correct, chance)
DAPAC_PACK_ALL(ServerTally, answers, rows, payload_bytes, refusals, silences, longest_queue,
               victims, spoilt_rows, refusal)
DAPAC_PACK_ALL(WrongByte, server, row, offset)
DAPAC_PACK_ALL(Damage, offset, bytes)
DAPAC_PACK_ALL(FailureCause, cause, step, users)
DAPAC_PACK_ALL(ResumeRecord, scenario, content, first_format_number)
DAPAC_PACK_ALL(PackedScenario, name, text, files)
DAPAC_PACK_ALL(Job, scenarios, overrides, seeds, transport, strict)

void serialize(auto& archive, StepResult& value) {
  auto& [outcomes, servers, rate, equations, pads, download_bytes, upload_bytes, wire_bytes,
         read_bytes, retries, drops, losses, duplicates, leaked_bytes, newly_leaked_bytes, stolen,
         stolen_bytes, exposed_file_bytes, files, without_file, loot, leaked_sums, own_chunks,
         wrong_decodings, first_damage, checked_rows, wrong_rows, first_wrong_row,
         heard_all_servers, elapsed, victims] = value;
  archive(outcomes, servers, rate, equations, pads, download_bytes, upload_bytes, wire_bytes,
          read_bytes, retries, drops, losses, duplicates, leaked_bytes, newly_leaked_bytes, stolen,
          stolen_bytes, exposed_file_bytes, files, without_file, loot, leaked_sums, own_chunks,
          wrong_decodings, first_damage, checked_rows, wrong_rows, first_wrong_row,
          heard_all_servers, elapsed);
}

void serialize(auto& archive, RunResult& value) {
  auto& [seed, transport, failures, causes, warnings, chance_warnings, common_randomness_bytes,
         fingerprint, steps, observers, outages_met, retrieved, stolen_files, cut_short] = value;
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

template <class Packable>
std::string pack(const Packable& value) {
  std::ostringstream out;
  cereal::PortableBinaryOutputArchive archive(out);
  archive(value);
  return std::move(out).str();
}

template <class Packable>
Packable unpack(std::string_view bytes) {
  std::istringstream in{std::string(bytes)};
  Packable value;
  BoundedArchive archive(in, bytes.size());
  archive(value);
  return value;
}

template std::string pack(const Job&);
template Job unpack(std::string_view);
template std::string pack(const ScenarioParts&);
template std::string pack(const ResumeRecord&);
template ResumeRecord unpack(std::string_view);
template FirstFormatRun unpack(std::string_view);
template std::string pack(const std::vector<FinishedRun>&);
template std::vector<FinishedRun> unpack(std::string_view);
template std::string pack(const std::vector<RunNumber>&);
template std::vector<RunNumber> unpack(std::string_view);

}  // namespace dapac
