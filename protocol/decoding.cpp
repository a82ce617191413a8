#include "protocol/decoding.hpp"

#include <map>

namespace dapac {

std::vector<DecodingTerm> decoding_of(const Scheme& scheme, std::size_t chunk) {
  const auto field = scheme.description().field;
  // The chunk's first part decides the factors, since all that is served is linear over the field.
  std::map<std::pair<std::size_t, std::size_t>, std::uint64_t> parts_taken;
  for (const auto number : scheme.decoder().chunks[chunk * field.parts()]) {
    const auto& yield = scheme.decoder().yields[number];
    for_each_one(yield.shares, [&](std::size_t share) {
      parts_taken[{yield.group, share / field.parts()}] ^= std::uint64_t{1}
                                                           << share % field.parts();
    });
  }
  std::vector<DecodingTerm> terms;
  for (const auto& [place, parts] : parts_taken) {
    for (std::size_t number = 1; number < field.size(); ++number) {
      std::uint64_t carried = 0;
      for (std::size_t from = 0; from < field.parts(); ++from) {
        if (field.carries(as<Factor>(number), from, 0)) carried |= std::uint64_t{1} << from;
      }
      if (carried == parts) terms.push_back({place.first, place.second, as<Factor>(number)});
    }
  }
  return terms;
}

}  // namespace dapac
