#include "cli/cluster.hpp"

#include <fmt/core.h>

#include "cli/capacity.hpp"
#include "cli/options.hpp"
#include "cli/output_files.hpp"
#include "cli/process/console.hpp"
#include "cli/process/progress_bar.hpp"
#include "input/scenario/scenario_reader.hpp"
#include "swarm/resume_file.hpp"
#include "swarm/worker.hpp"

namespace dapac {

std::string content_of(const NamedFile& file) {
  if (file.content) return std::string(*file.content);
  std::string bytes(std::filesystem::file_size(file.path), '\0');
  if (!std::ifstream(file.path, std::ios::binary).read(bytes.data(), std::ssize(bytes))) {
    throw std::runtime_error("cannot read " + file.path.string());
  }
  return bytes;
}

Address address_option(std::string_view option, const std::string& text, std::uint16_t least_port) {
  const auto colon = text.rfind(':');
  if (colon == std::string::npos || colon == 0) {
    refuse_usage("{} takes HOST:PORT, such as 127.0.0.1:7070", option);
  }
  auto host = text.substr(0, colon);
  if (host.starts_with('[') && host.ends_with(']')) host = host.substr(1, host.size() - 2);
  return {host, static_cast<std::uint16_t>(parse_option(option, text.substr(colon + 1), parse_count,
                                                        Bounds{least_port, UINT16_MAX}))};
}

PackedScenario pack_scenario(const Source& source, const Scenario& scenario, bool digests_only) {
  PackedScenario packed{std::filesystem::path(source.name).filename().string(), source.text, {}};
  for (const auto& file : scenario.inputs) {
    if (!packed.files.contains(file.name)) {
      packed.files.emplace(file.name,
                           digests_only ? digest_of(content_of(file)) : content_of(file));
    }
  }
  return packed;
}

ExitStatus keys_command(const Option& folder) {
  if (!folder) refuse_usage("keys needs a DIR to write into");
  make_folder(*folder);
  auto out = stdout_text();
  for (const auto& path : make_cluster_keys(*folder)) out.line({path.string()});
  out.line({{"A worker needs authority.pem, worker.pem and worker.key.", Tone::faint}});
  print(out.text());
  return ExitStatus::held;
}

ExitStatus worker_command(const WorkerArguments& arguments) {
  if (!arguments.address || !arguments.keys) {
    refuse_usage("worker needs HOST:PORT and --keys DIR; there is no anonymous mode");
  }
  const auto address = address_option("worker", *arguments.address, 1);
  const auto jobs = jobs_option(arguments.jobs, 1);
  memory_limit(arguments.max_memory);
  PeerNetwork peer_network(checked_keys(*arguments.keys, ClusterRole::worker));
  ClusterWorker worker(peer_network, address,
                       [&] { inform("waiting for a coordinator at " + address.text()); });
  const auto job = worker.receive_job();
  if (!job) return ExitStatus::held;
  const auto scenarios = transformed(job->scenarios, [&](const PackedScenario& packed) {
    // The lookup has no folder, so whatever the scenario names, no path is opened.
    const FileLookup lookup{std::nullopt, {packed.files.begin(), packed.files.end()}};
    return read_scenario({packed.name, packed.text}, lookup, job->overrides);
  });
  Swarm swarm{scenarios, job->seeds, jobs};
  RunOptions options{.transport = job->transport, .strict = swarm.strictness(job->strict)};
  fit_to_machine(swarm, options, arguments.max_memory);
  inform(fmt::format("working for {}, with {}", address.text(), count_text(swarm.jobs, "job")));
  ProgressBar progress;
  const auto runs = worker.work(swarm, options, [&](std::uint64_t done) {
    progress.update(count_text(done, "run") + " done", 0, 0);
  });
  progress.clear();
  inform("done, after " + count_text(runs, "run"));
  return ExitStatus::held;
}

}  // namespace dapac
