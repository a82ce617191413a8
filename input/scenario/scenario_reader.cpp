#include "input/scenario/scenario_reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <fstream>
#include <set>

#include "adversary/guesser.hpp"
#include "base/printable.hpp"
#include "input/scenario/overrides.hpp"
#include "input/scenario/section_readers.hpp"
#include "input/scheme/scheme_reader.hpp"
#include "input/text/shipped.hpp"

namespace dapac {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t default_message_bytes = 1024;

DataFile find_file(const Node& node, const std::optional<fs::path>& folder) {
  DataFile file{{}, folder.value_or("") / read_text(node), 0, std::nullopt};
  if (node.text.find('\0') != std::string::npos) node.place.fail("a path cannot hold a zero byte");
  if (const auto text = shipped_text("scenarios/" + node.text); text && !folder) {
    return {{}, node.text, text->size(), text};
  }
  std::error_code error;
  file.bytes = fs::file_size(file.path, error);
  if (!error && !std::ifstream(file.path)) error = {errno, std::generic_category()};
  if (error) {
    node.place.fail(
        fmt::format("cannot read the file '{}': {}", file.path.string(), error.message()));
  }
  if (file.bytes > max_message_bytes) {
    node.place.fail("this file is over " + size_text(max_message_bytes));
  }
  return file;
}

void read_messages(const Fields& fields, const Vocabulary& names,
                   const std::optional<fs::path>& folder, Scenario& scenario) {
  auto bytes = default_message_bytes;
  if (const auto* files = fields.find("files")) {
    fields.forbid("message_size", "the longest of the files sets the size");
    if (read_list(*files).empty()) {
      files->place.fail("list at least one file, or leave `files` out");
    }
    std::set<Policy> taken;
    bytes = 0;
    for (const auto& entry : read_list(*files)) {
      const Fields parts(entry, {"policy", "path"});
      const auto policy = names.policy(parts.get("policy"));
      if (!taken.insert(policy).second) {
        parts.get("policy").place.fail("duplicate policy: it already has a file");
      }
      auto& file = scenario.files.emplace_back(find_file(parts.get("path"), folder));
      file.policy = policy;
      bytes = std::max(bytes, file_header_bytes + file.bytes);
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

Observer read_observer(const Node& name, const Node& node, const Vocabulary& names,
                       const Scheme& scheme) {
  const Fields fields(node, {"watches", "expect"});
  const auto& watches = fields.get("watches");
  std::set<ServerId> servers;
  for (const auto& server : read_list(watches)) {
    if (!servers.insert(names.server(server)).second) {
      server.place.fail("duplicate server " + in_quotes(server.text));
    }
  }
  const std::vector watched(servers.begin(), servers.end());
  if (!contains(scheme.asked(), set_of(watched))) {
    watches.place.fail(fmt::format(
        "{} never asks {}, so there is nothing to watch", scheme.name(),
        in_quotes(names_of(names.attributes(), set_of(watched) - scheme.asked()).front())));
  }
  if (watched.empty() || scheme.known_to(set_of(watched)) == scheme.shape().all()) {
    watches.place.fail(
        "an observer must watch at least one server, and leave at least one attribute to guess");
  }
  if (!Guesser::can_study(scheme)) {
    name.place.fail(
        "this system is too large for an observer, which simulates every possible user; use fewer "
        "attributes or values");
  }
  Observer observer{read_name(name), watched, std::nullopt};
  if (const auto* expect = fields.find("expect")) {
    observer.expected = read_keyword<Verdict>(*expect, "verdict");
  }
  return observer;
}

void read_flaws(const Node& node, Scenario& scenario) {
  const auto listed = read_list(node);
  for (const auto& name : listed) {
    const auto flaw = read_keyword<Flaw>(name, "flaw");
    if (std::ranges::count(scenario.flaws, flaw) > 0) {
      name.place.fail("duplicate flaw " + in_quotes(name.text));
    }
    scenario.flaws.push_back(flaw);
  }
  for (std::size_t at = 0; at < listed.size(); ++at) {
    if (const auto why = why_pointless(scenario.flaws[at], scenario.flaws, scenario.scheme)) {
      listed[at].place.fail(*why);
    }
  }
  scenario.software = software_with(scenario.flaws);
}

void read_integrity(const Fields& fields, Scenario& scenario) {
  if (const auto* integrity = fields.find("integrity")) {
    scenario.integrity = read_keyword<Integrity>(*integrity, "integrity");
  }
  if (const auto* reaction = fields.find("on_detect")) {
    scenario.on_detect = read_keyword<OnDetect>(*reaction, "reaction");
  }
  if (!scenario.is_signed() && scenario.on_detect == OnDetect::retry) {
    fields.forbid("on_detect", "users detect nothing without `integrity: signed`");
  }
}

Scenario read_root(const Node& root, const std::optional<fs::path>& folder,
                   std::string default_name) {
  const Fields fields(root, {"attributes", "steps", "name", "description", "seed", "scheme",
                             "collusion", "message_size", "files", "users", "observers", "network",
                             "flaws", "liars", "integrity", "on_detect"});
  Vocabulary names(fields.get("attributes"));
  auto scenario = read_system(fields, names.attributes(), folder.value_or(""));
  scenario.name = std::move(default_name);
  if (const auto* name = fields.find("name")) scenario.name = read_name(*name);
  if (const auto* description = fields.find("description")) {
    scenario.description = read_text(*description);
  }
  if (const auto* seed = fields.find("seed")) scenario.seed = as<Seed>(read_count(*seed));
  read_integrity(fields, scenario);
  read_messages(fields, names, folder, scenario);
  if (const auto* liars = fields.find("liars")) read_liars(*liars, names, scenario);
  if (const auto* users = fields.find("users")) scenario.users = names.define_users(*users);
  if (const auto* observers = fields.find("observers")) {
    read_map(*observers, "eve: {watches: [field]}");
    for (std::size_t at = 0; at < observers->keys.size(); ++at) {
      scenario.observers.push_back(
          read_observer(observers->keys[at], observers->items[at], names, scenario.scheme));
    }
  }
  if (const auto* network = fields.find("network")) read_network(*network, names, scenario);
  if (const auto* flaws = fields.find("flaws")) read_flaws(*flaws, scenario);
  const auto& steps = fields.get("steps");
  if (read_list(steps).empty()) {
    steps.place.fail("a scenario needs at least one step, such as `- crowd: 10`");
  }
  for (const auto& step : read_list(steps)) {
    scenario.steps.push_back(read_step(step, names, scenario));
  }
  return scenario;
}

}  // namespace

Scenario read_scenario(const Source& source, const std::optional<fs::path>& folder,
                       std::span<const std::string> overrides) {
  auto root = parse_document(source);
  if (root.kind == Node::Kind::empty) {
    Place{&source, 0}.fail(
        "the file is empty; `dapac examples paper` prints a scenario to start from");
  }
  if (is_scheme(root)) {
    throw SchemeInstead(
        fmt::format("{0}:1:1: this is a scheme, not a scenario; try `dapac audit {0}`, or name it "
                    "in a scenario's `scheme`",
                    printable(source.name)));
  }
  read_map(root, "attributes: ...");
  drop_private_keys(root);
  std::deque<Source> settings;
  for (const auto& text : overrides) {
    apply_override(root, settings.emplace_back(decode_source("--set", text)));
  }
  return read_root(root, folder, fs::path(source.name).stem().string());
}

Scenario load_scenario(const fs::path& path, std::span<const std::string> overrides) {
  return read_scenario(load_source(path), path.parent_path(), overrides);
}

std::vector<std::string_view> example_names() { return shipped_names("scenarios/"); }

Source find_example(std::string_view name) {
  const auto names = example_names();
  try {
    const auto file = fmt::format("{}.yaml", names[find_keyword("example", name, names)]);
    return {file, std::string(shipped_text("scenarios/" + file).value())};
  } catch (const BadValue& error) {
    throw InputError(printable(error.what()) + " `dapac examples` lists them all.");
  }
}

Scenario load_example(std::string_view name, std::span<const std::string> overrides) {
  return read_scenario(find_example(name), std::nullopt, overrides);
}

}  // namespace dapac
