#pragma once

#include <map>

#include "base/text/terminal.hpp"
#include "base/text/wording.hpp"
#include "simulator/scenario/scenario.hpp"

// Wording that several reports share.
namespace dapac {

/// The verdict on one guarantee, in words.
struct Finding {
  std::string guarantee;
  Tone tone = Tone::plain;
  std::string verdict;
  std::string detail;
};

std::string scheme_text(const std::string& name, std::size_t collusion);
std::string server_names(const Attributes& attributes, std::span<const ServerId> servers);
inline std::string server_names(const Attributes& attributes, ServerSet servers) {
  return joined(names_of(attributes, servers), " + ");
}
std::string flaw_names(std::span<const Flaw> flaws);

/// `3 retrieved, 1 rejected`.
template <Id T>
std::string counts_text(const std::map<T, std::uint64_t>& counts) {
  if (counts.empty()) return "none";
  return joined(transformed(counts, [](const auto& entry) {
    return count_text(entry.second, keyword(entry.first), keyword(entry.first));
  }));
}

/// These go wherever a theft is shown, since a run and an audit count it differently.
constexpr std::string_view stolen_note =
    "Only whole chunks count as stolen. An XOR of several chunks counts as leaked.";
constexpr std::string_view theft_note =
    "An XOR of one message's chunks counts as part of that message here. A run's `stolen` counts "
    "only whole chunks, so it can be less.";

/// `all` or `1/3`.
std::string proportion_text(Fraction proportion);
/// People count chunks from 1, and only JSON counts from 0. With parts, `2.1` is part 1 of w2.
std::string chunk_number(ChunkIndex chunk, std::size_t parts);
/// One of the engine's chunks in the scheme's own terms: `w2`, or `part 1 of w2`.
std::string chunk_text(const Scheme& scheme, ChunkIndex chunk);
/// `w1 of (MSc, EE, Spring) ⊕ …`, with a whole message by its policy alone.
std::string sum_text(const System& system, const ChunkSum& chunks);

Tone tone_of(ObserverVerdict verdict);
/// One line on the scheme, the sizes and the seed.
std::string system_text(const std::string& scheme, std::size_t collusion, const Shape& shape,
                        std::uint64_t message_bytes, std::size_t chunks, std::size_t parts,
                        Seed seed, Transport transport);

/// As a percentage, which is never rounded up to all.
std::string share_text(std::uint64_t part, std::uint64_t all);

}  // namespace dapac
