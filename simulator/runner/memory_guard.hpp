#pragma once

#include <optional>
#include <string>

#include "simulator/runner/run.hpp"

namespace dapac {

/// Stops a run before the system would. Each check gives the reason, if the run must stop.
class MemoryGuard {
 public:
  explicit MemoryGuard(const RunOptions& options)
      : audit_room_(options.audit_bytes), process_room_(options.process_bytes) {}

  [[nodiscard]] std::optional<std::string> check_audit(std::size_t tangled_bytes) const;
  /// For whatever the estimate missed. It asks the system once in several megabytes of frames.
  std::optional<std::string> check_process(std::size_t frame_bytes);

 private:
  std::uint64_t audit_room_;
  std::uint64_t process_room_;
  std::uint64_t unchecked_bytes_ = 0;
};

}  // namespace dapac
