#include "simulator/audit/evidence.hpp"

namespace dapac {
namespace {

/// The factor f for which part 0 of f · x is the XOR of these parts of x. There is just one.
Factor factor_that_adds(std::uint64_t parts, Field field) {
  for (std::size_t factor = 1; factor < field.size(); ++factor) {
    std::uint64_t added = 0;
    for (std::size_t part = 0; part < field.parts(); ++part) {
      if (field.carries(as<Factor>(factor), part, 0)) added |= std::uint64_t{1} << part;
    }
    if (added == parts) return as<Factor>(factor);
  }
  throw std::logic_error("no factor adds these parts");
}

/// For each part of the chunks or masks in some lines, the parts of those lines that hold it.
std::map<std::size_t, Bits> columns_of(const ProofCase& one, Terms Share::*kind, Field field,
                                       std::size_t length) {
  const auto parts = field.parts();
  std::map<std::size_t, Bits> columns;
  for (std::size_t line = 0; line < one.remaining.size(); ++line) {
    for (const auto [number, factor] : one.remaining[line].share.*kind) {
      for (std::size_t from = 0; from < parts; ++from) {
        auto& column = columns.try_emplace(number * parts + from, length).first->second;
        for (std::size_t to = 0; to < parts; ++to) {
          column[line * parts + to] = field.carries(factor, from, to);
        }
      }
    }
  }
  return columns;
}

}  // namespace

std::vector<DecodingStep> decoding_steps(const Scheme& scheme, std::size_t chunk) {
  // Answers are linear over the field, so the factors that give part 0 of the chunk give all of it.
  const auto parts = scheme.parts();
  std::map<std::tuple<std::size_t, ServerId, std::size_t>, std::uint64_t> added_parts;
  for (const auto number : scheme.decoder().chunks[chunk * parts]) {
    const auto& yield = scheme.decoder().yields[number];
    for (const auto place : yield.asks) {
      const auto& ask = scheme.groups()[yield.group].asks[place];
      added_parts[{yield.group, ask.server, raw(ask.part) / parts}] ^= std::uint64_t{1}
                                                                       << raw(ask.part) % parts;
    }
  }
  std::vector<DecodingStep> steps;
  for (const auto& [answer, added] : added_parts) {
    const auto [group, server, share] = answer;
    if (added != 0) {
      steps.push_back({group, server, share, factor_that_adds(added, scheme.description().field)});
    }
  }
  return steps;
}

std::map<std::size_t, Terms> absorbing_masks(const Description& scheme, const ProofCase& one) {
  // A vector has a bit for each part of each line, and then one for each part of a mask that was
  // added in.
  const auto parts = scheme.field.parts();
  const auto first_mask = one.remaining.size() * parts;
  const auto length = first_mask + scheme.masks.size() * parts;
  Subspace span;
  for (auto& [number, column] : columns_of(one, &Share::masks, scheme.field, length)) {
    const auto rest = span.coset_of(column.set(first_mask + number));
    if (rest.find_first() < first_mask) span.add(rest);
  }
  std::map<std::size_t, Terms> absorbing;
  for (const auto& [number, column] : columns_of(one, &Share::chunks, scheme.field, length)) {
    // Part 0 stands for the factor 1.
    if (number % parts != 0) continue;
    const auto rest = span.coset_of(column);
    if (rest.find_first() < first_mask) {
      throw std::logic_error("no masks absorb a chunk in a case that was proved");
    }
    std::map<std::size_t, std::uint64_t> factors;
    for_each_one(rest >> first_mask,
                 [&](std::size_t bit) { factors[bit / parts] |= std::uint64_t{1} << bit % parts; });
    for (const auto& [mask, factor] : factors) {
      absorbing[number / parts].push_back({mask, as<Factor>(factor)});
    }
  }
  return absorbing;
}

}  // namespace dapac
