#include "protocol/decoder.hpp"

#include "base/subspace.hpp"
#include "base/text/wording.hpp"

namespace dapac {
namespace {

/// `rest` is what no sum of shares takes off the chunk.
[[noreturn]] void refuse_chunk(const Description& scheme, std::size_t chunk, const Bits& rest) {
  std::vector<std::string> chunks;
  std::vector<std::string> masks;
  for (std::size_t other = 0; other < scheme.chunks; ++other) {
    if (rest[other]) chunks.push_back(chunk_name(scheme, as<ChunkIndex>(other)));
  }
  for (std::size_t mask = 0; mask < scheme.masks.size(); ++mask) {
    if (rest[scheme.chunks + mask]) masks.push_back(scheme.masks[mask].name);
  }
  const bool served = std::ranges::any_of(scheme.groups, [&](const Description::Group& group) {
    return std::ranges::count(group.serve.chunks, as<ChunkIndex>(chunk)) > 0;
  });
  auto cause = "the chunk " + chunk_name(scheme, as<ChunkIndex>(chunk));
  if (!served) {
    cause += " is missing, since no group serves it";
  } else if (chunks.empty()) {
    cause += " stays hidden, since no sum of the groups cancels the mask " + joined(masks, " + ") +
             ", which is left over";
  } else {
    cause += " is missing, since it comes only in an XOR with other chunks";
  }
  throw Undecodable("users cannot decode this scheme: " + cause);
}

}  // namespace

Decoder solve_decoder(const Description& scheme) {
  // A vector has a bit for each chunk and mask, and then one for each group that was added in.
  const auto symbols = scheme.chunks + scheme.masks.size();
  const auto width = symbols + scheme.groups.size();
  Subspace shares;
  for (std::size_t group = 0; group < scheme.groups.size(); ++group) {
    Bits share(width);
    for (const auto chunk : scheme.groups[group].serve.chunks) share.flip(raw(chunk));
    for (const auto mask : scheme.groups[group].serve.masks) share.flip(scheme.chunks + mask);
    shares.add(share.set(symbols + group));
  }
  Decoder decoder(scheme.chunks);
  for (std::size_t chunk = 0; chunk < scheme.chunks; ++chunk) {
    // If the shares yield this chunk, reducing it leaves only the bits of the groups that were
    // used.
    const auto rest = shares.coset_of(Bits(width).set(chunk));
    if (rest.find_first() < symbols) refuse_chunk(scheme, chunk, rest);
    for_each_one(rest, [&](std::size_t at) { decoder[chunk].push_back(at - symbols); });
  }
  return decoder;
}

}  // namespace dapac
