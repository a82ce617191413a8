// The linker sends the program's calls of a few functions here. DAPAC_BUG picks the bug.
#include <cstdlib>

#include "base/xor_fold.hpp"
#include "protocol/server.hpp"

namespace dapac {

// clang-format off
void sound_encrypt(const Key& key, StreamPosition position, ByteView in, ByteSpan out)
    asm("__real__ZN5dapac7encryptERKNS_3KeyENS_14StreamPositionESt4spanIKhLm18446744073709551615EES4_IhLm18446744073709551615EE");
void faulty_encrypt(const Key& key, StreamPosition position, ByteView in, ByteSpan out)
    asm("__wrap__ZN5dapac7encryptERKNS_3KeyENS_14StreamPositionESt4spanIKhLm18446744073709551615EES4_IhLm18446744073709551615EE");
void sound_fold(ByteSpan out, Sources sources, std::size_t offset)
    asm("__real__ZN5dapac8xor_foldESt4spanIhLm18446744073709551615EES0_IKPKhLm18446744073709551615EEm");
void faulty_fold(ByteSpan out, Sources sources, std::size_t offset)
    asm("__wrap__ZN5dapac8xor_foldESt4spanIhLm18446744073709551615EES0_IKPKhLm18446744073709551615EEm");
Key sound_key(Seed seed, std::string_view purpose, std::uint64_t actor)
    asm("__real__ZN5dapac10seeded_keyENS_4SeedESt17basic_string_viewIcSt11char_traitsIcEEm");
Key faulty_key(Seed seed, std::string_view purpose, std::uint64_t actor)
    asm("__wrap__ZN5dapac10seeded_keyENS_4SeedESt17basic_string_viewIcSt11char_traitsIcEEm");
std::string_view sound_version() asm("__real__ZN5dapac7versionEv");
std::string_view faulty_version() asm("__wrap__ZN5dapac7versionEv");
// clang-format on

namespace {

bool planted(std::string_view name) {
  const auto* bug = std::getenv("DAPAC_BUG");
  return bug != nullptr && name == bug;
}

}  // namespace

/// Each bug is the same at every server, so honest users still decode their messages.
void faulty_encrypt(const Key& key, StreamPosition position, ByteView in, ByteSpan out) {
  // Some linkers send the random streams here too, which encrypt zeros from elsewhere.
  if (in.data() != out.data()) {
    if (std::ranges::count(in, 0) == std::ssize(in)) return sound_encrypt(key, position, in, out);
    std::ranges::copy(in, out.begin());
    in = out;
  }
  const bool is_mask = position.stream >= first_mask_stream;
  if (planted(is_mask ? "no-masks" : "no-pads")) return;
  if (planted(is_mask ? "masks-on-first-block" : "pads-on-first-block") &&
      position.offset_bytes > 0) {
    return;
  }
  if (planted("pads-skip-second-block") && position.offset_bytes == block_bytes) return;
  if (planted(is_mask ? "masks-repeat" : "pads-repeat")) position.offset_bytes = 0;
  if (planted(is_mask ? "one-mask" : "one-pad")) position.stream = 0;
  if (planted("last-byte-bare") && out.size() < block_bytes) in = in.first(in.size() - 1);
  sound_encrypt(planted("fixed-key") ? Key{} : key, position, in, out.first(in.size()));
}

void faulty_fold(ByteSpan out, Sources sources, std::size_t offset) {
  sound_fold(out, sources, planted("first-block-again") ? 0 : offset);
}

Key faulty_key(Seed seed, std::string_view purpose, std::uint64_t actor) {
  if (seed == Seed{13} && planted("seed-13-kills")) std::_Exit(9);
  return sound_key(seed, purpose, actor);
}

std::string_view faulty_version() { return planted("other-version") ? "0.0.0" : sound_version(); }

}  // namespace dapac
