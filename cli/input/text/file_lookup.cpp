#include "cli/input/text/file_lookup.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include "cli/input/text/shipped.hpp"
#include "cli/input/text/spelling.hpp"

namespace dapac {

FileLookup FileLookup::shipped() {
  constexpr std::string_view beside = "scenarios/";
  FileLookup lookup{""};
  for (const auto& [path, text] : shipped_files()) {
    if (path.starts_with(beside)) lookup.held.emplace(path.substr(beside.size()), text);
  }
  return lookup;
}

NamedFile FileLookup::find(const std::string& name) const {
  if (const auto found = held.find(name); found != held.end()) return {name, name, found->second};
  if (name.find('\0') != std::string::npos) throw BadValue("a path cannot hold a zero byte");
  const auto path = folder.value_or("") / name;
  if (folder && name == "-" && access(path.c_str(), F_OK) != 0) {
    return {name, "/dev/stdin", std::nullopt};
  }
  if (folder && access(path.c_str(), R_OK) == 0) return {name, path, std::nullopt};
  throw BadValue(fmt::format("cannot read the file '{}': {}", path.string(),
                             std::generic_category().message(folder ? errno : ENOENT)));
}

Source source_of(const NamedFile& file, std::size_t most_bytes) {
  return file.content ? decode_source(file.name, *file.content)
                      : load_source(file.path, most_bytes);
}

}  // namespace dapac
