#include "base/bytes.hpp"

#include <sys/mman.h>

#include <algorithm>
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
  // The compiler takes many digits at once, which it does not in Boost's `hex`.
  const auto digit_for = [](std::uint8_t value) {
    return static_cast<char>(value + (value < 10 ? '0' : 'a' - 10));
  };
  const std::span out(text);
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    const auto byte = bytes[at];
    out[2 * at] = digit_for(byte >> 4);
    out[2 * at + 1] = digit_for(byte & 15);
  }
  return text;
}

std::optional<Bytes> from_hex(std::string_view digits) {
  // A branch on each digit would be mispredicted every third time.
  static constexpr int no_digit = 256;
  static constexpr auto values = [] {
    std::array<int, 256> table{};
    table.fill(no_digit);
    for (std::size_t value = 0; value < 16; ++value) {
      table.at(static_cast<std::size_t>("0123456789abcdef"[value])) = static_cast<int>(value);
      table.at(static_cast<std::size_t>("0123456789ABCDEF"[value])) = static_cast<int>(value);
    }
    return table;
  }();
  const auto letters = bytes_of(digits);
  Bytes bytes(digits.size() / 2);
  int all_bits = digits.size() % 2 == 0 ? 0 : no_digit;
  for (std::size_t at = 0; auto& byte : bytes) {
    const auto number = values[letters[at]] << 4 | values[letters[at + 1]];
    byte = static_cast<std::uint8_t>(number);
    all_bits |= number;
    at += 2;
  }
  return all_bits < no_digit ? std::optional(std::move(bytes)) : std::nullopt;
}

}  // namespace dapac
