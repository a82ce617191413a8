#include "cli/run_inputs.hpp"

#include <fmt/core.h>

#include <fstream>

#include "base/json.hpp"
#include "base/text/printable.hpp"
#include "cli/input/scenario/scenario_reader.hpp"
#include "cli/options.hpp"
#include "cli/process/progress_bar.hpp"
#include "simulator/swarm/resume_file.hpp"

namespace dapac {
namespace {

constexpr std::uint64_t max_seeds = 1'000'000'000'000;

std::string shell_word(std::string_view word) {
  constexpr std::string_view safe =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,/:%@";
  if (!word.empty() && word.find_first_not_of(safe) == std::string_view::npos) {
    return std::string(word);
  }
  if (printable(word) != word) {
    // The terminal would get escapes in place of these bytes, so the shell must read escapes.
    std::string escaped = "$'";
    for (const char letter : word) {
      escaped += safe.find(letter) != std::string_view::npos
                     ? std::string(1, letter)
                     : fmt::format("\\x{:02x}", static_cast<unsigned char>(letter));
    }
    return escaped + "'";
  }
  std::string quoted = "'";
  for (const char letter : word) quoted += letter == '\'' ? "'\\''" : std::string(1, letter);
  return quoted + "'";
}

std::string content_of(const NamedFile& file) {
  if (file.content) return std::string(*file.content);
  std::string bytes(std::filesystem::file_size(file.path), '\0');
  if (!std::ifstream(file.path, std::ios::binary).read(bytes.data(), std::ssize(bytes))) {
    throw std::runtime_error("cannot read " + file.path.string());
  }
  return bytes;
}

}  // namespace

RunInputs::RunInputs(const RunArguments& arguments, FilePlan& files) : arguments_(arguments) {
  for (const auto& path : scenario_files(arguments_.paths)) {
    files.reads(path);
    try {
      auto source = load_source(path);
      const ProgressBar reading("reading the scenario");
      scenarios_.push_back(read_scenario(source, {path.parent_path()}, arguments_.overrides));
      scenarios_.back().path = path.string();
      sources_.push_back(std::move(source));
    } catch (const SchemeInstead&) {
      // A folder may hold its scenarios' schemes too.
      if (std::ranges::count(arguments_.paths, path.string()) > 0) throw;
      continue;
    }
    origins_.push_back(
        shell_word(path.string().starts_with('-') ? "./" + path.string() : path.string()));
  }
  auto examples = arguments_.examples;
  if (scenarios_.empty() && examples.empty()) {
    if (!arguments_.paths.empty()) {
      refuse_usage("there are only schemes here, and no scenario; try `dapac audit` on one");
    }
    examples.emplace_back(default_example);
  }
  for (const auto& name : examples) {
    scenarios_.push_back(load_example(name, arguments_.overrides));
    sources_.push_back(find_example(name));
    origins_.push_back("--example " + shell_word(name));
  }
  std::map<std::string, std::size_t> namesakes;
  for (const auto& scenario : scenarios_) ++namesakes[scenario.name];
  for (auto& scenario : scenarios_) {
    scenario.has_namesake = namesakes[scenario.name] > 1;
    files.reads(scenario);
  }
}

std::optional<Bounds> RunInputs::seeds() const {
  if (arguments_.seed && arguments_.seeds) refuse_usage("give --seed or --seeds, not both");
  if (arguments_.seed) {
    const auto seed = parse_option("--seed", *arguments_.seed, parse_count, Bounds{});
    return Bounds{seed, seed};
  }
  if (!arguments_.seeds) return std::nullopt;
  if (arguments_.seeds->find("..") == std::string::npos) {
    refuse_usage("--seeds takes a range, such as 1..100; --seed takes one seed");
  }
  const auto range = parse_option("--seeds", *arguments_.seeds, parse_range, Bounds{});
  if (range.most - range.least >= max_seeds) {
    refuse_usage("--seeds: the limit is " + count_text(max_seeds, "seed"));
  }
  return range;
}

std::string RunInputs::command_for(std::string_view command, const FinishedRun& run) const {
  auto text = fmt::format("{} {} {} --seed {}", shell_word(arguments_.program), command,
                          origins_[run.scenario], raw(run.result.seed));
  for (const auto& setting : arguments_.overrides) text += " --set " + shell_word(setting);
  return text;
}

std::string RunInputs::replay_command(const FinishedRun& run) const {
  return command_for("run", run) + (arguments_.strict ? " --strict" : "") +
         (run.result.transport == Transport::tcp ? " --transport tcp" : "");
}

std::vector<Cells> RunInputs::commands_for(const FinishedRun& run) const {
  if (run.result.passed()) return {};
  std::vector<Cells> lines{{{"  Replay: ", Tone::faint}, replay_command(run)}};
  const auto& [cause, step, users] = run.result.causes[run.result.worst_failure()];
  if (run.result.transport == Transport::sim && cause != Cause::error &&
      (step || cause == Cause::privacy)) {
    lines.push_back({{"  Shrink: ", Tone::faint}, command_for("shrink", run)});
  }
  return lines;
}

Json RunInputs::tree_of(std::size_t scenario) const {
  return standalone_tree({sources_[scenario], arguments_.overrides}, scenarios_[scenario]);
}

std::vector<ScenarioParts> RunInputs::parts(const RunOptions& options) const {
  std::vector<ScenarioParts> all;
  for (std::size_t at = 0; at < scenarios_.size(); ++at) {
    auto& parts =
        all.emplace_back(ScenarioParts{{"--transport", std::string(keyword(options.transport))},
                                       {"--strict", arguments_.strict ? "on" : "off"}});
    const auto tree = tree_of(at);
    for (const auto& [key, value] : tree.items()) parts["`" + key + "`"] = digest_of(dump(value));
    for (const auto& file : scenarios_[at].files) {
      if (auto& digest = parts["the file " + file.source.name]; digest.empty()) {
        digest = digest_of(content_of(file.source));
      }
    }
  }
  return all;
}

std::string RunInputs::packed_job(std::optional<Bounds> seeds, Transport transport,
                                  bool digests_only) const {
  Job job{{}, arguments_.overrides, seeds, transport, arguments_.strict};
  for (std::size_t at = 0; at < scenarios_.size(); ++at) {
    job.scenarios.push_back(
        {std::filesystem::path(sources_[at].name).filename().string(), sources_[at].text, {}});
    for (const auto& file : scenarios_[at].inputs) {
      const auto [packed, is_new] = job.scenarios.back().files.try_emplace(file.name);
      if (is_new) packed->second = digests_only ? digest_of(content_of(file)) : content_of(file);
    }
  }
  return pack(job);
}

}  // namespace dapac
