#include "actors/events/fingerprint.hpp"

#include <fmt/format.h>
#include <xxhash.h>
// Where it exists, this gives the same hashes with the widest vectors that the processor has.
#if defined(__x86_64__) && __has_include(<xxh_x86dispatch.h>)
#include <xxh_x86dispatch.h>
#endif

#include <boost/endian/conversion.hpp>

namespace dapac {
namespace {

constexpr std::size_t bytes_worth_a_thread = std::size_t{4} << 20;

std::uint64_t hash_of(const Frame& frame) { return XXH3_64bits(frame->data(), frame->size()); }

/// For a first replica it is the number of the server, so a run without replicas keeps its
/// fingerprint.
std::uint64_t machine_number(ServerId server, Replica replica) {
  return raw(server) | raw(replica) << 32;
}

}  // namespace

void Fingerprint::enter(const Entry& entry) {
  if (awaited_.valid()) return waiting_.push_back(entry);
  auto words = entry;
  for (auto& word : words) boost::endian::native_to_little_inplace(word);
  state_ = XXH3_64bits_withSeed(words.data(), words.size() * sizeof(std::uint64_t), state_);
}

void Fingerprint::catch_up() {
  if (!awaited_.valid()) return;
  waiting_.front().back() = awaited_.get();
  for (const auto& entry : waiting_) enter(entry);
  waiting_.clear();
}

void Fingerprint::add_move(std::uint64_t time, std::uint64_t kind, const event::Moved& moved) {
  const auto& packet = moved.packet;
  std::uint64_t content = 0;
  if (moved.hop == Hop::send && has_help_ && packet.frame->size() >= bytes_worth_a_thread) {
    catch_up();
    awaited_ = std::async(hash_of, packet.frame);
  } else if (moved.hop == Hop::send) {
    content = hash_of(packet.frame);
  }
  enter({time, kind, raw(moved.hop), raw(packet.id), machine_number(packet.server, packet.replica),
         content});
}

void Fingerprint::add(Micros time, const Event& event) {
  const auto at = static_cast<std::uint64_t>(time.count());
  const auto kind = event.index();
  if (const auto* moved = std::get_if<event::Moved>(&event)) {
    add_move(at, kind, *moved);
  } else if (const auto* dropped = std::get_if<event::Dropped>(&event)) {
    enter({at, kind, raw(dropped->cause), raw(dropped->packet.id)});
  } else if (const auto* outage = std::get_if<event::OutageChanged>(&event)) {
    enter({at, kind, machine_number(outage->server, outage->replica), raw(outage->kind),
           outage->begins ? 1U : 0U});
  } else if (const auto* finished = std::get_if<event::Finished>(&event)) {
    catch_up();
    enter({at, kind, raw(finished->retrieval.holder), raw(finished->retrieval.sequence)});
  }
}

std::string Fingerprint::text() {
  catch_up();
  return fmt::format("{:016x}", state_);
}

}  // namespace dapac
