#pragma once

#include "cli/input/text/document.hpp"
#include "cli/input/text/file_lookup.hpp"
#include "protocol/built_in.hpp"

// Each throws an `InputError` for the first mistake. A scheme that comes back can be decoded.
namespace dapac {

/// Whether a file's top map looks like a scheme, and not like a scenario.
bool is_scheme(const Node& root);

/// `inherited` are the attributes of the scenario that the map stands in, if any.
Description read_scheme_map(const Node& map, std::string default_name,
                            const std::vector<std::string>& inherited = {});
Description read_scheme_file(const Source& source);

/// The built-in schemes, and then the shipped files.
std::vector<std::string_view> scheme_names();

struct FoundScheme {
  SchemeChoice choice;
  /// Unset for a built-in or shipped scheme.
  std::optional<NamedFile> file;
};

/// Takes a name, or a file on the lookup. Throws `BadValue` if it is neither.
FoundScheme find_scheme(std::string_view name, const FileLookup& lookup);

}  // namespace dapac
