#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace dapac {

/// Stops a run before the system would. Each check gives the reason, if the run must stop.
class MemoryGuard {
 public:
  MemoryGuard(std::uint64_t equation_room, std::uint64_t process_bytes)
      : equation_room_(equation_room), process_room_(process_bytes) {}

  [[nodiscard]] std::optional<std::string> check_equations(std::size_t equation_bytes) const;
  /// For whatever the estimate missed. It asks the system once in several megabytes of frames or
  /// terms.
  std::optional<std::string> check_process(std::size_t handled_bytes);

 private:
  std::uint64_t equation_room_;
  std::uint64_t process_room_;
  std::uint64_t unchecked_bytes_ = 0;
};

}  // namespace dapac
