#include "adversary/secrecy/measures/held_keys.hpp"

#include "protocol/locks.hpp"

namespace dapac {
namespace {

/// Above the masks, gates and stamps. Under it are 16 bits for the share, 12 for the group and 32
/// for the policy.
constexpr std::uint64_t first_lock = first_mask_stream | std::uint64_t{3} << 60;

}  // namespace

Symbol symbol_of(Series masks, LockStream lock) {
  return {masks, first_lock | lock.share << 44 | lock.group << 32 | raw(lock.message)};
}

std::optional<LockStream> lock_of(Symbol symbol) {
  if (symbol.number < first_lock) return std::nullopt;
  const auto number = symbol.number - first_lock;
  return LockStream{(number >> 32) % 4096, as<Policy>(number), number >> 44};
}

void HeldKeys::add(Series masks, ServerId server, Value verified, ByteView key) {
  if (contains(scheme_->lockers(), server)) {
    std::ranges::copy(key, keys_[{masks, server, verified}].bytes.begin());
  }
}

bool HeldKeys::opens(Symbol symbol) const {
  const auto lock = lock_of(symbol);
  return lock &&
         std::ranges::all_of(
             members(servers_of(scheme_->groups()[lock->group].guard)), [&](ServerId server) {
               return keys_.contains(
                   {symbol.series, server, scheme_->shape().value(lock->message, server)});
             });
}

Bytes HeldKeys::stream_of(Symbol symbol, std::size_t bytes) const {
  const auto [group, message, share] = lock_of(symbol).value();
  const auto key = lock_key(scheme_->shape(), scheme_->groups()[group], message,
                            [&](ServerId server, Value value) -> ByteView {
                              return keys_.at({symbol.series, server, value}).bytes;
                            });
  Bytes stream(bytes);
  fill_with_stream(key, {share, 0}, stream);
  return stream;
}

}  // namespace dapac
