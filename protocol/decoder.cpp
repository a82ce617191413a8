#include "protocol/decoder.hpp"

#include "base/subspace.hpp"
#include "base/text/wording.hpp"

namespace dapac {
namespace {

/// `rest` is what no sum of shares takes off the chunk.
[[noreturn]] void refuse_chunk(const Description& scheme, std::size_t chunk, const Bits& rest,
                               bool is_yielded) {
  const auto parts = scheme.field.parts();
  std::vector<std::string> masks;
  for (std::size_t mask = 0; mask < scheme.masks.size() * parts; ++mask) {
    const auto& name = scheme.masks[mask / parts].name;
    if (rest[scheme.chunks * parts + mask] && !index_of(masks, name)) masks.push_back(name);
  }
  const auto has_it = [&](const Share& share) {
    return index_of(share.chunks, chunk, &Term::number).has_value();
  };
  const bool served = std::ranges::any_of(
      scheme.groups, [&](const auto& group) { return std::ranges::any_of(group.serve, has_it); });
  auto cause = "the chunk " + chunk_name(scheme, chunk);
  if (!served) {
    cause += " is missing, since no group serves it";
  } else if (!is_yielded) {
    cause +=
        " is missing, since no sum of answers in which every r cancels has the e of a share that "
        "holds it";
  } else if (rest.find_first() >= scheme.chunks * parts) {
    cause += " stays hidden, since no sum of the groups cancels the mask " + joined(masks, " + ") +
             ", which is left over";
  } else {
    cause += " is missing, since it comes only in an XOR with other chunks";
  }
  throw Undecodable("users cannot decode this scheme: " + cause);
}

}  // namespace

Decoder solve_decoder(const Description& scheme, ServerSet silent) {
  // A vector has a bit for each chunk and mask, and then one for each yield that was added in.
  const auto chunks = scheme.chunks * scheme.field.parts();
  const auto symbols = chunks + scheme.masks.size() * scheme.field.parts();
  Decoder decoder;
  std::vector<Bits> vectors;
  Bits yielded(symbols);
  for (std::size_t number = 0; number < scheme.groups.size(); ++number) {
    const auto& described = scheme.groups[number];
    if ((servers_of(described.guard) & silent) != ServerSet{}) continue;
    const LinearGroup group(described, scheme.field);
    for (auto& cancellation : group.cancellations(set_of(described.servers) - silent)) {
      auto& vector = vectors.emplace_back(symbols);
      for_each_one(cancellation.shares, [&](std::size_t share) {
        for (const auto chunk : group.shares[share].chunks) vector.flip(raw(chunk));
        for (const auto mask : group.shares[share].masks) vector.flip(chunks + mask);
      });
      yielded |= vector;
      decoder.yields.push_back({std::move(cancellation), number});
    }
  }
  const auto width = symbols + vectors.size();
  Subspace span;
  for (std::size_t yield = 0; yield < vectors.size(); ++yield) {
    vectors[yield].resize(width);
    span.add(vectors[yield].set(symbols + yield));
  }
  decoder.chunks.resize(chunks);
  for (std::size_t chunk = 0; chunk < chunks; ++chunk) {
    const auto rest = span.coset_of(Bits(width).set(chunk));
    if (rest.find_first() < symbols) {
      refuse_chunk(scheme, chunk / scheme.field.parts(), rest, yielded[chunk]);
    }
    for_each_one(rest, [&](std::size_t at) { decoder.chunks[chunk].push_back(at - symbols); });
  }
  return decoder;
}

std::optional<Decoder> decoder_without(const Description& scheme, ServerSet silent) {
  try {
    return solve_decoder(scheme, silent);
  } catch (const Undecodable&) {
    return std::nullopt;
  }
}

}  // namespace dapac
