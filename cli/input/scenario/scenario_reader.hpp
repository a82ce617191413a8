#pragma once

#include <deque>
#include <nlohmann/json_fwd.hpp>

#include "cli/input/text/document.hpp"
#include "cli/input/text/file_lookup.hpp"
#include "simulator/scenario/scenario.hpp"

// Each throws an `InputError` for the first mistake. `overrides` are the `--set` options.
namespace dapac {

constexpr std::size_t max_message_bytes = std::size_t{16} << 30;

/// The file is a scheme, which some commands take too.
class SchemeInstead : public InputError {
 public:
  using InputError::InputError;
};

/// A scenario's values with its `--set` options applied, before their meaning is checked.
struct ScenarioDocument {
  ScenarioDocument(Source text, const FileLookup& lookup, std::span<const std::string> overrides);
  // Its nodes point into it.
  ScenarioDocument(const ScenarioDocument&) = delete;
  ScenarioDocument& operator=(const ScenarioDocument&) = delete;

  Source source;
  Node root;
  /// What the nodes that `--set` gave point into.
  std::deque<Source> settings;
};

/// The error lists up to `most_mistakes`.
Scenario read_document(const ScenarioDocument& document, const FileLookup& lookup,
                       std::size_t most_mistakes = 1);
Scenario read_scenario(const Source& source, const FileLookup& lookup,
                       std::span<const std::string> overrides = {}, std::size_t most_mistakes = 1);

constexpr std::string_view default_example = "paper";

std::vector<std::string_view> example_names();
Source find_example(std::string_view name);
Scenario load_example(std::string_view name, std::span<const std::string> overrides = {});

/// What decides a scenario's results, as a tree that needs no other file and has no comments,
/// name or seed. Each data file is given by its size alone. `scenario` was read from `document`.
nlohmann::ordered_json standalone_tree(const ScenarioDocument& document, const Scenario& scenario);

}  // namespace dapac
