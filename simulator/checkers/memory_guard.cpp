#include "simulator/checkers/memory_guard.hpp"

#include <fmt/format.h>

#include "base/machine/resident_memory.hpp"
#include "base/text/wording.hpp"

namespace dapac {
namespace {

constexpr std::uint64_t bytes_between_checks = std::uint64_t{8} << 20;
constexpr std::uint64_t bytes_around_a_frame = 2048;

}  // namespace

std::optional<std::string> MemoryGuard::check_equations(std::size_t equation_bytes) const {
  // A user who keeps its answers solves the same equations again.
  if (2 * equation_bytes <= equation_room_) return std::nullopt;
  return fmt::format("the secrecy audit outgrew the {} that --max-memory leaves it",
                     size_text(equation_room_));
}

std::optional<std::string> MemoryGuard::check_process(std::size_t handled_bytes) {
  unchecked_bytes_ += handled_bytes + bytes_around_a_frame;
  if (unchecked_bytes_ < bytes_between_checks) return std::nullopt;
  unchecked_bytes_ = 0;
  const auto resident = resident_bytes();
  if (resident <= process_room_) return std::nullopt;
  return fmt::format("the program outgrew --max-memory, with {} in use", size_text(resident));
}

}  // namespace dapac
