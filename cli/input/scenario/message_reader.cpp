#include <fmt/format.h>

#include "cli/input/scenario/scenario_reader.hpp"
#include "cli/input/scenario/section_readers.hpp"
#include "cli/input/text/pipes.hpp"

namespace dapac {
namespace {

constexpr std::size_t default_message_bytes = 1024;

void check_file_size(std::size_t bytes, const Node& node) {
  if (bytes > max_message_bytes) node.fail("this file is over " + size_text(max_message_bytes));
}

DataFile read_file(const Fields& parts, const AttributeNames& names, const FileLookup& lookup) {
  auto policies = names.pattern(parts.get("policy"));
  const auto& node = parts.get("path");
  if (const auto* size = parts.find("size")) {
    const auto bytes = read_with(*size, parse_size);
    check_file_size(bytes, *size);
    return {{read_text(node), node.text, ""}, bytes, std::move(policies)};
  }
  auto source = read_with(node, [&](const std::string& name) { return lookup.find(name); });
  if (!source.content) source.path = rereadable(source.path, max_message_bytes);
  std::error_code error;
  const auto bytes =
      source.content ? source.content->size() : std::filesystem::file_size(source.path, error);
  if (error) node.fail("cannot read the file '{}': {}", source.path.string(), error.message());
  check_file_size(bytes, node);
  return {source, bytes, std::move(policies)};
}

void read_file_entries(std::span<const Node> entries, const AttributeNames& names,
                       const FileLookup& lookup, Mistakes& mistakes, Scenario& scenario) {
  std::map<std::filesystem::path, std::optional<std::size_t>> stated_sizes;
  for (const auto& entry : entries) {
    mistakes.attempt([&] {
      const Fields parts(entry, {"policy", "path", "size"});
      auto file = read_file(parts, names, lookup);
      const auto size = parts.has("size") ? std::optional(file.bytes) : std::nullopt;
      if (stated_sizes.try_emplace(file.normal_path(), size).first->second != size) {
        parts.get("path").fail(
            "an earlier entry has this path too; give both the same `size`, or neither");
      }
      if (!size) scenario.inputs.push_back(file.source);
      scenario.files.push_back(std::move(file));
    });
  }
}

/// Returns how long a message must be.
std::size_t map_files(std::span<const Node> entries, Scenario& scenario) {
  const auto& files = scenario.files;
  const auto& map = scenario.file_map = FileMap(scenario.scheme.shape(), files, scenario.bundles);
  if (const auto& ambiguity = map.ambiguity()) {
    const auto [earlier, later, policy] = *ambiguity;
    Fields(entries[later], {"policy", "path", "size"})
        .get("policy")
        .fail(
            "this and the pattern for {} both match {}, and {}; narrow one of "
            "them, add a rule for just their overlap, or set `bundle: true`",
            in_quotes(files[earlier].source.name), policy_text(scenario.attributes, policy),
            files[later].policies.lies_inside(files[earlier].policies)
                ? "all the same policies"
                : "neither lies inside the other");
  }
  std::set<std::size_t> given;
  for (const auto& layout : map.layouts()) {
    for (const auto file : layout.files) given.insert(file.entry);
  }
  for (const auto& [path, entry] : map.by_path()) {
    if (given.contains(entry)) continue;
    scenario.warnings.push_back(
        fmt::format("Files: no policy gets {}, since narrower rules cover all of its pattern; "
                    "`bundle: true` gives every file that matches.",
                    files[entry].source.name));
  }
  const auto bytes =
      std::max(map.longest_bytes(),
               file_header_bytes + std::ranges::max_element(files, {}, &DataFile::bytes)->bytes);
  if (bytes > file_header_bytes + max_message_bytes) {
    entries.front().fail("a bundle of these files is over " + size_text(max_message_bytes));
  }
  return bytes;
}

}  // namespace

void read_messages(const Fields& fields, const AttributeNames& names, const FileLookup& lookup,
                   Mistakes& mistakes, Scenario& scenario) {
  auto bytes = default_message_bytes;
  if (const auto* files = fields.find("files")) {
    fields.forbid("message_size", "the longest of the files sets the size");
    if (read_list(*files).empty()) files->fail("list at least one file, or leave `files` out");
    if (const auto* bundle = fields.find("bundle")) scenario.bundles = read_flag(*bundle);
    read_file_entries(read_list(*files), names, lookup, mistakes, scenario);
    if (scenario.files.size() == read_list(*files).size()) {
      bytes = map_files(read_list(*files), scenario);
    }
  } else if (const auto* size = fields.find("message_size")) {
    bytes = read_with(*size, parse_size);
    if (bytes == 0 || bytes > max_message_bytes) {
      size->fail("a message must be from 1 B to " + size_text(max_message_bytes));
    }
  }
  if (const auto* bundle = fields.find("bundle");
      bundle != nullptr && read_flag(*bundle) && !fields.has("files")) {
    fields.forbid("bundle", "there are no `files`");
  }
  scenario.message_bytes = scenario.message_bytes_for(bytes);
}

}  // namespace dapac
