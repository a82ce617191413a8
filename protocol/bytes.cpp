#include "protocol/bytes.hpp"

#include <sys/mman.h>

#include <new>

namespace dapac {
namespace {

constexpr std::size_t huge_page_bytes = std::size_t{2} << 20;

}  // namespace

void* allocate_buffer(std::size_t bytes) {
  if (bytes < huge_page_bytes) return ::operator new(bytes);
  void* buffer = ::operator new(bytes, std::align_val_t{huge_page_bytes});
#ifdef MADV_HUGEPAGE
  madvise(buffer, bytes, MADV_HUGEPAGE);
#endif
  return buffer;
}

void release_buffer(void* buffer, std::size_t bytes) noexcept {
  if (bytes < huge_page_bytes) {
    ::operator delete(buffer);
  } else {
    ::operator delete(buffer, std::align_val_t{huge_page_bytes});
  }
}

std::string hex(ByteView bytes) {
  constexpr std::string_view digits = "0123456789abcdef";
  std::string text;
  text.reserve(2 * bytes.size());
  for (const std::size_t byte : bytes) {
    text += digits[byte / 16];
    text += digits[byte % 16];
  }
  return text;
}

}  // namespace dapac
