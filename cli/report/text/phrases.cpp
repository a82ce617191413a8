#include "cli/report/text/phrases.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "base/text/wording.hpp"

namespace dapac {

std::string scheme_text(const std::string& name, std::size_t collusion) {
  return collusion > 1 ? fmt::format("{} (collusion {})", name, collusion) : name;
}

std::string server_names(const Attributes& attributes, std::span<const ServerId> servers) {
  return joined(names_of(attributes, set_of(servers)), " + ");
}

std::string flaw_names(std::span<const Flaw> flaws) {
  return fmt::to_string(fmt::join(transformed(flaws, keyword<Flaw>), ", "));
}

std::string proportion_text(Fraction proportion) {
  return proportion == Fraction(1, 1) ? "all" : proportion.text();
}

std::string chunk_number(ChunkIndex chunk, std::size_t parts) {
  return std::to_string(raw(chunk) / parts + 1) +
         (parts == 1 ? "" : "." + std::to_string(raw(chunk) % parts + 1));
}

std::string chunk_text(const Scheme& scheme, ChunkIndex chunk) {
  const auto name = chunk_name(scheme.description(), raw(chunk) / scheme.parts());
  return scheme.parts() == 1 ? name
                             : fmt::format("part {} of {}", raw(chunk) % scheme.parts() + 1, name);
}

std::string sum_text(const System& system, const ChunkSum& chunks) {
  constexpr std::size_t most_terms = 4;
  std::vector<std::string> terms;
  for (const auto [message, index] : chunks | std::views::take(most_terms)) {
    const auto part =
        system.scheme.chunk_count() > 1 ? chunk_text(system.scheme, index) + " of " : "";
    terms.push_back(part + policy_text(system.attributes, message));
  }
  if (chunks.size() > most_terms) {
    terms.push_back(count_text(chunks.size() - most_terms, "more chunk"));
  }
  return joined(terms, " ⊕ ");
}

Tone tone_of(ObserverVerdict verdict) {
  if (verdict == ObserverVerdict::leak) return Tone::bad;
  return verdict == ObserverVerdict::none_found ? Tone::good : Tone::warning;
}

std::string system_text(const std::string& scheme, std::size_t collusion, const Shape& shape,
                        std::uint64_t message_bytes, std::size_t chunks, std::size_t parts,
                        Seed seed, Transport transport) {
  return fmt::format(
      "Scheme {}, {}, {} of {} in {}, seed {}{}", scheme_text(scheme, collusion),
      count_text(shape.attribute_count(), "server"), count_text(shape.policy_count(), "message"),
      size_text(message_bytes),
      count_text(chunks / parts, "chunk") + (parts > 1 ? " of " + count_text(parts, "part") : ""),
      raw(seed), transport == Transport::tcp ? ", over TCP" : "");
}

std::string share_text(std::uint64_t part, std::uint64_t all) {
  const auto share = Fraction(part, all).real();
  return part < all && share > 0.999 ? ">99.9%" : percent_text(share);
}

}  // namespace dapac
