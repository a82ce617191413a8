#include "adversary/measures/held_keys.hpp"

#include "protocol/locks.hpp"

namespace dapac {

void HeldKeys::add(Series masks, ServerId server, Value verified, ByteView key) {
  if (contains(scheme_->lockers(), server)) {
    std::ranges::copy(key, keys_[{masks, server, verified}].bytes.begin());
  }
}

bool HeldKeys::opens(Symbol symbol) const {
  const auto lock = lock_of(symbol);
  return lock && std::ranges::all_of(
                     members(scheme_->groups()[lock->group].locked_by), [&](ServerId server) {
                       return keys_.contains(
                           {symbol.series, server, scheme_->shape().value(lock->message, server)});
                     });
}

Bytes HeldKeys::stream_of(Symbol symbol, std::size_t bytes) const {
  const auto [group, message] = lock_of(symbol).value();
  const auto key = lock_key(scheme_->shape(), scheme_->groups()[group], message,
                            [&](ServerId server, Value value) -> ByteView {
                              return keys_.at({symbol.series, server, value}).bytes;
                            });
  Bytes stream(bytes);
  fill_with_stream(key, {}, stream);
  return stream;
}

}  // namespace dapac
