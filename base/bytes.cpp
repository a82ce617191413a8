#include "base/bytes.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <boost/algorithm/hex.hpp>
#include <mutex>
#include <new>
#include <utility>

namespace dapac {
namespace {

constexpr std::size_t huge_page_bytes = std::size_t{2} << 20;
constexpr std::align_val_t huge_page_alignment{huge_page_bytes};

/// Large buffers that were let go. A run asks for the same few sizes again and again, and fresh
/// pages must be cleared by the kernel, which takes longer than filling them.
class BufferCache {
 public:
  ~BufferCache() { release_all(); }

  void* take(std::size_t bytes) {
    const std::scoped_lock lock(mutex_);
    const auto spare = std::ranges::find(spares_, bytes, &Spare::bytes);
    if (spare != spares_.end()) return std::exchange(*spare, {}).buffer;
    // Spares of other sizes would only add to the peak.
    release_all();
    return nullptr;
  }

  void keep(void* buffer, std::size_t bytes) {
    const std::scoped_lock lock(mutex_);
    const auto free_slot = std::ranges::find(spares_, nullptr, &Spare::buffer);
    if (free_slot == spares_.end()) return ::operator delete(buffer, huge_page_alignment);
    *free_slot = {buffer, bytes};
  }

 private:
  struct Spare {
    void* buffer = nullptr;
    std::size_t bytes = 0;
  };

  void release_all() {
    for (auto& spare : spares_) {
      ::operator delete(std::exchange(spare, {}).buffer, huge_page_alignment);
    }
  }

  std::mutex mutex_;
  std::array<Spare, 32> spares_{};
};

constinit BufferCache spares;

}  // namespace

void* allocate_buffer(std::size_t bytes) {
  if (bytes < huge_page_bytes) return ::operator new(bytes);
  if (void* spare = spares.take(bytes)) return spare;
  void* buffer = ::operator new(bytes, huge_page_alignment);
#ifdef MADV_HUGEPAGE
  madvise(buffer, bytes, MADV_HUGEPAGE);
#endif
  return buffer;
}

void release_buffer(void* buffer, std::size_t bytes) noexcept {
  if (bytes < huge_page_bytes) return ::operator delete(buffer);
  spares.keep(buffer, bytes);
}

std::string hex(ByteView bytes) {
  std::string text(2 * bytes.size(), '0');
  boost::algorithm::hex_lower(bytes.begin(), bytes.end(), text.begin());
  return text;
}

std::optional<Bytes> from_hex(std::string_view digits) {
  // With no branch and no table, the compiler takes many digits at once.
  std::uint8_t wrong = digits.size() % 2;
  const auto value_of = [&](char letter) {
    const auto digit = static_cast<std::uint8_t>(letter - '0');
    const auto from_a = static_cast<std::uint8_t>((letter | 0x20) - 'a');
    wrong |= digit > 9 && from_a > 5 ? 1 : 0;
    return digit > 9 ? from_a + 10 : digit;
  };
  Bytes bytes(digits.size() / 2);
  const ByteSpan out(bytes);
  for (std::size_t at = 0; at < out.size(); ++at) {
    out[at] =
        static_cast<std::uint8_t>(value_of(digits[2 * at]) * 16 + value_of(digits[2 * at + 1]));
  }
  return wrong == 0 ? std::optional(std::move(bytes)) : std::nullopt;
}

}  // namespace dapac
