#pragma once

#include "input/scenario/examples.hpp"
#include "input/text/source.hpp"
#include "runner/scenario.hpp"

// Each throws an `InputError` for the first mistake. `overrides` are the `--set` options.
namespace dapac {

constexpr std::size_t max_message_bytes = std::size_t{16} << 30;

/// Data files are looked up in `folder`; with none, among the built-in scenarios.
Scenario read_scenario(const Source& source, const std::optional<std::filesystem::path>& folder,
                       std::span<const std::string> overrides = {});

Scenario load_scenario(const std::filesystem::path& path,
                       std::span<const std::string> overrides = {});

const Example& find_example(std::string_view name);
Scenario load_example(std::string_view name, std::span<const std::string> overrides = {});

}  // namespace dapac
