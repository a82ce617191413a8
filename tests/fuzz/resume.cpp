#include <cstring>

#include "simulator/swarm/resume_format.hpp"

using namespace dapac;

// Checksums are not compared, since the fuzzer would never get a changed record past one.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  constexpr std::size_t length_and_checksum = 16;
  auto rest = text_of({data, size});
  ResumeNotes notes;
  while (rest.size() > length_and_checksum) {
    std::uint64_t length = 0;
    std::memcpy(&length, rest.data(), sizeof length);
    if (length == 0 || length > rest.size() - length_and_checksum) {
      rest.remove_prefix(1);
      continue;
    }
    const auto bytes = rest.substr(length_and_checksum, length);
    std::ignore = record_key(bytes);
    std::ignore = first_format_run(bytes);
    if (const auto record = marked_record(bytes)) notes.take(*record);
    rest.remove_prefix(length_and_checksum + length);
  }
  return 0;
}
