#pragma once

#include <cstdint>
#include <functional>
#include <string_view>

namespace dapac {

/// Told what is being done, and how far along it is.
using ProgressHook =
    std::function<void(std::string_view what, std::uint64_t done, std::uint64_t total)>;

}  // namespace dapac
