#pragma once

#include <span>
#include <string_view>

namespace dapac {

struct Example {
  std::string_view name;
  std::string_view text;
};

constexpr std::string_view default_example = "paper";

/// The files in scenarios/, which cmake/embed.cmake builds in.
std::span<const Example> examples();

}  // namespace dapac
