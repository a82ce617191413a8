#pragma once

#include <unistd.h>

#include <cstdint>
#include <fstream>

namespace dapac {

/// How much memory this process holds. Zero where the system does not say.
inline std::uint64_t resident_bytes() {
  std::uint64_t mapped_pages = 0;
  std::uint64_t resident_pages = 0;
  std::ifstream("/proc/self/statm") >> mapped_pages >> resident_pages;
  return resident_pages * static_cast<std::uint64_t>(sysconf(_SC_PAGESIZE));
}

}  // namespace dapac
