#pragma once

#include <array>
#include <cstdint>
#include <string_view>

// The units that are read. The first few of each kind are also those that are shown.
namespace dapac {

struct Unit {
  std::string_view name;
  std::uint64_t worth;
};

constexpr std::uint64_t kilo = 1000;
constexpr std::uint64_t kibi = 1024;

constexpr auto size_units = std::to_array<Unit>({{"B", 1},
                                                 {"KiB", kibi},
                                                 {"MiB", kibi* kibi},
                                                 {"GiB", kibi* kibi* kibi},
                                                 {"TiB", kibi* kibi* kibi* kibi},
                                                 {"kB", kilo},
                                                 {"MB", kilo* kilo},
                                                 {"GB", kilo* kilo* kilo},
                                                 {"TB", kilo* kilo* kilo* kilo},
                                                 {"bytes", 1},
                                                 {"byte", 1}});

constexpr auto time_units = std::to_array<Unit>({{"us", 1},
                                                 {"ms", kilo},
                                                 {"s", kilo* kilo},
                                                 {"h", 3600 * kilo* kilo},
                                                 {"d", 86'400 * kilo* kilo},
                                                 {"min", 60 * kilo* kilo},
                                                 {"day", 86'400 * kilo* kilo},
                                                 {"days", 86'400 * kilo* kilo},
                                                 {"µs", 1},
                                                 {"μs", 1}});

}  // namespace dapac
