#include <fmt/core.h>

#include "input/scenario/scenario_reader.hpp"
#include "input/scenario/section_readers.hpp"

namespace dapac {
namespace {

constexpr std::size_t default_message_bytes = 1024;

DataFile read_file(const Fields& parts, const AttributeNames& names, const FileLookup& lookup) {
  auto policies = names.pattern(parts.get("policy"));
  const auto& node = parts.get("path");
  if (const auto* size = parts.find("size")) {
    const auto bytes = read_with(*size, parse_size);
    if (bytes > max_message_bytes) {
      size->place.fail("this file is over " + size_text(max_message_bytes));
    }
    return {{read_text(node), node.text, ""}, bytes, std::move(policies)};
  }
  const auto source = read_with(node, [&](const std::string& name) { return lookup.find(name); });
  std::error_code error;
  const auto bytes =
      source.content ? source.content->size() : std::filesystem::file_size(source.path, error);
  if (error) {
    node.place.fail(
        fmt::format("cannot read the file '{}': {}", source.path.string(), error.message()));
  }
  if (bytes > max_message_bytes) {
    node.place.fail("this file is over " + size_text(max_message_bytes));
  }
  return {source, bytes, std::move(policies)};
}

/// The patterns so far. Single policies are kept apart, since there may be very many of them.
class FilePatterns {
 public:
  void add(const Node& node, const DataFile& file, const Scenario& scenario) {
    const auto& shape = scenario.scheme.shape();
    const auto& pattern = file.policies;
    if (pattern.policy_count() == 1) {
      if (!single_.insert(pattern.overlap(shape, pattern).value()).second) {
        node.place.fail("duplicate policy: it already has a file");
      }
      return;
    }
    for (const auto& other : wider_) {
      const auto common = pattern.overlap(shape, other.policies);
      if (!common || pattern.lies_inside(other.policies) != other.policies.lies_inside(pattern)) {
        continue;
      }
      node.place.fail(fmt::format("this and the pattern for {} both match {}, and {}",
                                  in_quotes(other.source.name),
                                  policy_text(scenario.attributes, *common),
                                  pattern.lies_inside(other.policies)
                                      ? "all the same policies"
                                      : "neither lies inside the other; narrow one of them"));
    }
    wider_.push_back(file);
  }

 private:
  std::set<Policy> single_;
  std::vector<DataFile> wider_;
};

}  // namespace

void read_messages(const Fields& fields, const AttributeNames& names, const FileLookup& lookup,
                   Mistakes& mistakes, Scenario& scenario) {
  auto bytes = default_message_bytes;
  if (const auto* files = fields.find("files")) {
    fields.forbid("message_size", "the longest of the files sets the size");
    if (read_list(*files).empty()) {
      files->place.fail("list at least one file, or leave `files` out");
    }
    FilePatterns claims;
    bytes = 0;
    for (const auto& entry : read_list(*files)) {
      mistakes.attempt([&] {
        const Fields parts(entry, {"policy", "path", "size"});
        const auto& file = scenario.files.emplace_back(read_file(parts, names, lookup));
        scenario.inputs.push_back(file.source);
        bytes = std::max(bytes, file_header_bytes + file.bytes);
        claims.add(parts.get("policy"), file, scenario);
      });
    }
  } else if (const auto* size = fields.find("message_size")) {
    bytes = read_with(*size, parse_size);
    if (bytes == 0 || bytes > max_message_bytes) {
      size->place.fail("a message must be from 1 B to " + size_text(max_message_bytes));
    }
  }
  scenario.message_bytes =
      padded_length(scenario.scheme, bytes + (scenario.is_signed() ? signature_bytes : 0));
}

}  // namespace dapac
