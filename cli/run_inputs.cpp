#include "cli/run_inputs.hpp"

#include <fstream>
#include <set>

#include "base/json.hpp"
#include "cli/capacity.hpp"
#include "cli/input/text/fields.hpp"
#include "cli/input/text/pipes.hpp"
#include "cli/options.hpp"
#include "cli/process/progress_bar.hpp"
#include "cli/replay_commands.hpp"

namespace dapac {
namespace {

std::string content_of(const NamedFile& file) {
  if (file.content) return std::string(*file.content);
  const auto path = rereadable(file.path, max_message_bytes);
  std::string bytes(std::filesystem::file_size(path), '\0');
  if (!std::ifstream(path, std::ios::binary).read(bytes.data(), std::ssize(bytes))) {
    throw std::runtime_error("cannot read " + file.path.string());
  }
  return bytes;
}

/// Released resume files have their digests of a tree in which the names under `ask` and `load` are
/// in lower case. That spelling stays wherever it still tells the servers apart, so that they
/// resume.
void spell_as_released(Json& tree, const Attributes& attributes, bool has_inline_scheme) {
  const auto lower_keys = [](Json& parent, const char* key, const std::vector<std::string>& names) {
    const auto lowered = transformed(names, lower_case);
    if (!parent.contains(key) || std::set(lowered.begin(), lowered.end()).size() < names.size()) {
      return;
    }
    auto spelled = Json::object();
    for (const auto& [name, value] : parent[key].items()) spelled[lower_case(name)] = value;
    parent[key] = std::move(spelled);
  };
  for (auto& step : tree["steps"]) {
    if (step.contains("expect")) lower_keys(step["expect"], "load", names_of(attributes));
  }
  if (!has_inline_scheme) return;
  auto& scheme = tree["scheme"];
  const auto servers = scheme.value("attributes", names_of(attributes));
  auto& groups = scheme["groups"];
  if (groups.is_object()) return lower_keys(groups, "ask", servers);
  for (auto& group : groups) lower_keys(group, "ask", servers);
}

}  // namespace

RunInputs::RunInputs(const RunArguments& arguments, FilePlan& files) : arguments_(arguments) {
  const auto process_bytes = process_limit(memory_limit(arguments_.max_memory));
  for (const auto& path : scenario_files(arguments_.paths)) {
    files.reads(path);
    try {
      auto source = load_source(path);
      const ProgressBar reading("reading the scenario");
      add(std::move(source), {folder_beside(path), {}, process_bytes});
      scenarios_.back().path = path.string();
    } catch (const SchemeInstead&) {
      // A folder may hold its scenarios' schemes too.
      if (std::ranges::count(arguments_.paths, path.string()) > 0) throw;
      continue;
    }
    origins_.push_back(shell_word(path.string().starts_with('-') && !is_standard_input(path)
                                      ? "./" + path.string()
                                      : path.string()));
  }
  auto examples = arguments_.examples;
  if (scenarios_.empty() && examples.empty()) {
    if (!arguments_.paths.empty()) {
      refuse_usage("there are only schemes here, and no scenario; try `dapac audit` on one");
    }
    examples.emplace_back(default_example);
  }
  for (const auto& name : examples) {
    add(find_example(name), FileLookup::shipped());
    origins_.push_back("--example " + shell_word(name));
  }
  std::map<std::string, std::size_t> namesakes;
  for (const auto& scenario : scenarios_) ++namesakes[scenario.name];
  for (auto& scenario : scenarios_) {
    scenario.has_namesake = namesakes[scenario.name] > 1;
    files.reads(scenario);
  }
}

void RunInputs::add(Source source, const FileLookup& lookup) {
  scenarios_.push_back(read_document(
      documents_.emplace_back(std::move(source), lookup, arguments_.overrides), lookup));
}

std::optional<CountRange> RunInputs::seeds() const {
  if (arguments_.seed && arguments_.seeds) refuse_usage("give --seed or --seeds, not both");
  if (arguments_.seed) {
    const auto seed = parse_option("--seed", *arguments_.seed, parse_count, CountRange{});
    return CountRange{seed, seed};
  }
  if (!arguments_.seeds) return std::nullopt;
  if (arguments_.seeds->find("..") == std::string::npos) {
    refuse_usage("--seeds takes a range, such as 1..100; --seed takes one seed");
  }
  const auto range = parse_option("--seeds", *arguments_.seeds, parse_range, CountRange{});
  if (range.most - range.least >= max_seeds) {
    refuse_usage("--seeds: the limit is " + count_text(max_seeds, "seed"));
  }
  return range;
}

Shard RunInputs::shard() const {
  if (!arguments_.shard) return {};
  const auto& text = *arguments_.shard;
  const auto slash = text.find('/');
  if (slash == std::string::npos) {
    refuse_usage("--shard takes I/N, such as 2/10 for the second of ten");
  }
  const auto count =
      parse_option("--shard", text.substr(slash + 1), parse_count, CountRange{1, max_shards});
  return {parse_option("--shard", text.substr(0, slash), parse_count, CountRange{1, count}), count};
}

SwarmPlan RunInputs::plan(Transport transport) const {
  const bool needs_parts = arguments_.resume || arguments_.shard;
  return {transformed(scenarios_, outline_of),
          origins_,
          needs_parts ? parts(transport) : std::vector<ScenarioParts>{},
          arguments_.overrides,
          seeds(),
          arguments_.strict,
          arguments_.fail_fast,
          shard()};
}

Json RunInputs::tree_of(std::size_t scenario) const {
  return standalone_tree(documents_[scenario], scenarios_[scenario]);
}

std::vector<ScenarioParts> RunInputs::parts(Transport transport) const {
  std::vector<ScenarioParts> all;
  for (std::size_t at = 0; at < scenarios_.size(); ++at) {
    auto& parts = all.emplace_back(ScenarioParts{{"--transport", std::string(keyword(transport))},
                                                 {"--strict", arguments_.strict ? "on" : "off"}});
    auto tree = tree_of(at);
    const auto& root = documents_[at].root;
    const auto scheme = find_key(root, "scheme");
    spell_as_released(tree, scenarios_[at].attributes,
                      scheme && root.items[*scheme].kind == Node::Kind::map);
    for (const auto& [key, value] : tree.items()) parts["`" + key + "`"] = digest_of(dump(value));
    for (const auto& file : scenarios_[at].files) {
      if (auto& digest = parts["the file " + file.source.name]; digest.empty()) {
        digest = digest_of_file(file.source);
      }
    }
  }
  return all;
}

std::string RunInputs::packed_job(std::optional<CountRange> seeds, Transport transport,
                                  bool digests_only) const {
  Job job{{}, arguments_.overrides, seeds, transport, arguments_.strict};
  for (std::size_t at = 0; at < scenarios_.size(); ++at) {
    job.scenarios.push_back({std::filesystem::path(documents_[at].source.name).filename().string(),
                             documents_[at].source.text,
                             {}});
    for (const auto& file : scenarios_[at].inputs) {
      const auto [packed, is_new] = job.scenarios.back().files.try_emplace(file.name);
      if (is_new) packed->second = digests_only ? digest_of_file(file) : content_of(file);
    }
  }
  return pack(job);
}

}  // namespace dapac
