#include "cli/options.hpp"

#include <algorithm>
#include <boost/algorithm/string.hpp>

#include "base/text/printable.hpp"
#include "cli/input/scenario/scenario_reader.hpp"
#include "cli/input/scheme/scheme_reader.hpp"
#include "cli/process/console.hpp"
#include "simulator/scenario/memory.hpp"

namespace dapac {
namespace {

namespace fs = std::filesystem;

bool is_hidden(const fs::path& path) { return path.filename().string().starts_with('.'); }

bool may_be_a_scenario(const fs::path& path) {
  const auto extension = lower_case(path.extension().string());
  return !is_hidden(path) && (extension == ".yaml" || extension == ".yml" || extension == ".json");
}

bool holds_a_scheme_or_schema(const fs::path& path) {
  if (path.filename().string().ends_with(".schema.json")) return true;
  try {
    std::error_code ignored;
    return fs::is_regular_file(path, ignored) && is_scheme(parse_document(load_source(path)));
  } catch (const InputError&) {
    return false;
  }
}

void warn_if_skipped(const fs::path& folder, const Arguments& given) {
  std::error_code error;
  const auto is_it = [&](const std::string& path) { return fs::equivalent(path, folder, error); };
  if (is_hidden(folder) || std::ranges::any_of(given, is_it)) return;
  for (fs::recursive_directory_iterator entry(folder, error), end; entry != end;
       entry.increment(error)) {
    if (may_be_a_scenario(*entry) && !holds_a_scheme_or_schema(*entry)) {
      return warn("the subfolder " + folder.string() + " is skipped; name it too");
    }
  }
}

}  // namespace

void refuse_usage(std::string_view cause) { throw InputError("dapac: " + printable(cause)); }

std::vector<std::string> split_at_commas(const std::string& text) {
  std::vector<std::string> parts;
  for (auto& part : boost::split(parts, text, boost::is_any_of(","))) boost::trim(part);
  return parts;
}

std::uint64_t memory_limit(const Option& max_memory) {
  return max_memory ? parse_option("--max-memory", *max_memory, parse_size)
                    : default_memory_limit();
}

Address address_option(std::string_view option, const std::string& text, std::uint16_t least_port) {
  const auto colon = text.rfind(':');
  if (colon == std::string::npos || colon == 0) {
    refuse_usage("{} takes HOST:PORT, such as 127.0.0.1:7070", option);
  }
  auto host = text.substr(0, colon);
  if (host.starts_with('[') && host.ends_with(']')) host = host.substr(1, host.size() - 2);
  const auto port =
      parse_option(option, text.substr(colon + 1), parse_count, CountRange{least_port, UINT16_MAX});
  return {host, static_cast<std::uint16_t>(port)};
}

std::vector<fs::path> scenario_files(const Arguments& paths) {
  std::vector<fs::path> files;
  for (const auto& path : paths) {
    std::error_code error;
    if (!fs::exists(path, error) && std::ranges::count(example_names(), path) > 0) {
      refuse_usage("{0} is no file but a built-in scenario: use `dapac run --example {0}`", path);
    }
    if (!fs::is_directory(path, error)) {
      files.emplace_back(path);
      continue;
    }
    const auto before = std::ssize(files);
    for (const auto& entry : fs::directory_iterator(path, error)) {
      if (may_be_a_scenario(entry)) {
        files.push_back(entry);
      } else if (std::error_code unknown; entry.is_directory(unknown)) {
        warn_if_skipped(entry, paths);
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
