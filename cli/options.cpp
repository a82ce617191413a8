#include "cli/options.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/printable.hpp"
#include "input/scenario/scenario_reader.hpp"
#include "runner/scenario/memory.hpp"

namespace dapac {

void refuse_usage(std::string_view cause) { throw InputError("dapac: " + printable(cause)); }

std::vector<std::string> split_at_commas(const std::string& text) {
  std::vector<std::string> parts;
  for (const auto part : std::views::split(text, ',')) {
    const std::string_view word(part.begin(), part.end());
    const auto first = std::min(word.find_first_not_of(' '), word.size());
    parts.emplace_back(word.substr(first, word.find_last_not_of(' ') + 1 - first));
  }
  if (parts.empty()) parts.emplace_back();
  return parts;
}

std::uint64_t memory_limit(const Option& max_memory) {
  return max_memory ? parse_option("--max-memory", *max_memory, parse_size)
                    : default_memory_limit();
}

std::vector<std::filesystem::path> scenario_files(const Arguments& paths) {
  std::vector<std::filesystem::path> files;
  for (const auto& path : paths) {
    std::error_code error;
    if (!std::filesystem::exists(path, error) && std::ranges::count(example_names(), path) > 0) {
      refuse_usage(fmt::format(
          "{0} is no file but a built-in scenario: use `dapac run --example {0}`", path));
    }
    if (!std::filesystem::is_directory(path, error)) {
      files.emplace_back(path);
      continue;
    }
    const auto before = std::ssize(files);
    for (const auto& entry : std::filesystem::directory_iterator(path, error)) {
      const auto extension = lower_case(entry.path().extension().string());
      const bool hidden = entry.path().filename().string().starts_with('.');
      if (!hidden && (extension == ".yaml" || extension == ".yml" || extension == ".json")) {
        files.push_back(entry);
      }
    }
    if (error) refuse_usage(path + ": " + error.message());
    if (std::ssize(files) == before) {
      refuse_usage(path + ": this folder has no .yaml, .yml or .json file");
    }
    std::sort(files.begin() + before, files.end());
  }
  return files;
}

}  // namespace dapac
