// The linker sends the program's calls of a few functions here. DAPAC_BUG picks the bug.
#include <unistd.h>

#include <cstdlib>

#include "base/xor_fold.hpp"
#include "protocol/server.hpp"

namespace dapac {

// With --wrap=NAME, the linker sends calls of NAME from other object files to the "wrap" label
// below, and calls of the "real" label to the original. So the program needs no hooks for bugs.
//
// The linker knows only mangled names, which the asm labels give to readable functions. They spell
// out the parameter types, so a changed signature needs a new label; `nm` shows it. The long number
// is std::dynamic_extent. tests/CMakeLists.txt makes a --wrap option of each line with a "wrap"
// label, so a label must stay on one line, and no comment may spell out its prefix.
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
int sound_fdatasync(int descriptor) asm("__real_fdatasync");
int faulty_fdatasync(int descriptor) asm("__wrap_fdatasync");
int sound_fsync(int descriptor) asm("__real_fsync");
int faulty_fsync(int descriptor) asm("__wrap_fsync");
int sound_flock(int descriptor, int operation) asm("__real_flock");
int faulty_flock(int descriptor, int operation) asm("__wrap_flock");
// clang-format on

namespace {

bool planted(std::string_view name) {
  const auto* bug = std::getenv("DAPAC_BUG");
  return bug != nullptr && name == bug;
}

int fail_with(int error) {
  errno = error;
  return -1;
}

}  // namespace

/// Each bug is the same at every server, so honest users still decode their messages.
void faulty_encrypt(const Key& key, StreamPosition position, ByteView in, ByteSpan out) {
  // Some linkers send the random streams here too, which encrypt zeros from elsewhere.
  if (in.data() != out.data()) {
    if (std::ranges::count(in, 0) == std::ssize(in)) return sound_encrypt(key, position, in, out);
    // From here on the work is in place, so a bug that returns early leaves the plain bytes.
    std::ranges::copy(in, out.begin());
    in = out;
  }
  const bool is_mask = position.stream >= first_mask_stream;
  // These leave out a stream. Those that spare the first block show only in long rows.
  if (planted(is_mask ? "no-masks" : "no-pads")) return;
  if (planted(is_mask ? "masks-on-first-block" : "pads-on-first-block") &&
      position.offset_bytes > 0) {
    return;
  }
  if (planted("pads-skip-second-block") && position.offset_bytes == block_bytes) return;
  // These use a stream twice. Each row still looks random, but an XOR of two parts cancels it.
  if (planted(is_mask ? "masks-repeat" : "pads-repeat")) position.offset_bytes = 0;
  if (planted(is_mask ? "one-mask" : "one-pad")) position.stream = 0;
  // Only the last block of a row can be short, so this needs a check that reaches the very end.
  if (planted("last-byte-bare") && out.size() < block_bytes) in = in.first(in.size() - 1);
  // A fixed key gives streams that look sound, but that anyone can compute.
  sound_encrypt(planted("fixed-key") ? Key{} : key, position, in, out.first(in.size()));
}

/// Every block sums the start of the stored chunks, so rows of one block stay right.
void faulty_fold(ByteSpan out, Sources sources, std::size_t offset) {
  sound_fold(out, sources, planted("first-block-again") ? 0 : offset);
}

/// Every run derives keys from its seed, so here one run can kill each worker that takes it.
Key faulty_key(Seed seed, std::string_view purpose, std::uint64_t actor) {
  if (seed == Seed{13} && planted("seed-13-kills")) std::_Exit(9);
  if (seed == Seed{13} && planted("seed-13-hangs")) pause();
  return sound_key(seed, purpose, actor);
}

/// These stand in for a failing disk, and for a file system without locks.
int faulty_fdatasync(int descriptor) {
  return planted("files-do-not-sync") ? fail_with(EIO) : sound_fdatasync(descriptor);
}
int faulty_fsync(int descriptor) {
  return planted("folders-do-not-sync") ? fail_with(EIO) : sound_fsync(descriptor);
}
int faulty_flock(int descriptor, int operation) {
  return planted("no-locks") ? fail_with(ENOLCK) : sound_flock(descriptor, operation);
}

/// Stands in for another release, as a cluster's worker or as the reader of a resume file.
std::string_view faulty_version() { return planted("other-version") ? "0.0.0" : sound_version(); }

}  // namespace dapac
