#include "trace/fingerprint.hpp"

#include <fmt/core.h>
#include <xxhash.h>
// Where it exists, this gives the same hashes with the widest vectors that the processor has.
#if defined(__x86_64__) && __has_include(<xxh_x86dispatch.h>)
#include <xxh_x86dispatch.h>
#endif

#include <boost/container/static_vector.hpp>
#include <boost/endian/conversion.hpp>

namespace dapac {

void Fingerprint::mix(std::initializer_list<std::uint64_t> numbers) {
  boost::container::static_vector<std::uint64_t, 8> words;
  for (const auto number : numbers) words.push_back(boost::endian::native_to_little(number));
  state_ = XXH3_64bits_withSeed(words.data(), words.size() * sizeof(std::uint64_t), state_);
}

void Fingerprint::add(Micros time, const Event& event) {
  const auto at = static_cast<std::uint64_t>(time.count());
  const auto kind = event.index();
  if (const auto* moved = std::get_if<event::Moved>(&event)) {
    const auto& packet = moved->packet;
    const auto& frame = *packet.frame;
    const auto content = moved->hop == Hop::send ? XXH3_64bits(frame.data(), frame.size()) : 0;
    mix({at, kind, raw(moved->hop), raw(packet.id), raw(packet.server), content});
  } else if (const auto* dropped = std::get_if<event::Dropped>(&event)) {
    mix({at, kind, raw(dropped->cause), raw(dropped->packet.id)});
  } else if (const auto* outage = std::get_if<event::OutageChanged>(&event)) {
    mix({at, kind, raw(outage->server), raw(outage->kind), outage->begins ? 1U : 0U});
  } else if (const auto* finished = std::get_if<event::Finished>(&event)) {
    mix({at, kind, raw(finished->retrieval.holder), raw(finished->retrieval.sequence)});
  }
}

std::string Fingerprint::text() const { return fmt::format("{:016x}", state_); }

}  // namespace dapac
