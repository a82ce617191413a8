#include <fmt/format.h>

#include "cli/capacity.hpp"
#include "cli/input/scenario/scenario_reader.hpp"
#include "cli/logging.hpp"
#include "cli/options.hpp"
#include "cli/output_files.hpp"
#include "cli/process/console.hpp"
#include "cli/process/progress_bar.hpp"
#include "simulator/swarm/worker.hpp"

namespace dapac {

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
  FilePlan files;
  const KeyFiles keys(*arguments.keys, ClusterRole::worker);
  for (const auto& path : {keys.authority, keys.certificate, keys.key}) files.reads(path);
  open_outputs(files);
  PeerNetwork peer_network(checked_keys(*arguments.keys, ClusterRole::worker));
  ClusterWorker worker(peer_network, address, [&] {
    inform("waiting for a coordinator at " + address.text(), Logger::swarm);
  });
  const auto job = worker.receive_job();
  if (!job) return ExitStatus::held;
  const auto scenarios = transformed(job->scenarios, [&](const PackedScenario& packed) {
    // The lookup has no folder, so whatever the scenario names, no path is opened.
    const FileLookup lookup{std::nullopt, {packed.files.begin(), packed.files.end()}};
    return read_scenario({packed.name, packed.text}, lookup, job->overrides);
  });
  Swarm swarm{scenarios, job->seeds, jobs};
  RunOptions options{.transport = job->transport,
                     .strict = job->strict ? Strictness::in_a_swarm : Strictness::none};
  fit_to_machine(swarm, options, arguments.max_memory);
  log_runs(options, true);
  inform(fmt::format("working for {}, with {}", address.text(), count_text(swarm.jobs, "job")),
         Logger::swarm);
  ProgressBar progress;
  const auto runs = worker.work(swarm, options, [&](std::uint64_t done) {
    progress.update(count_text(done, "run") + " done", 0, 0);
  });
  progress.clear();
  inform("done, after " + count_text(runs, "run"), Logger::swarm);
  return ExitStatus::held;
}

}  // namespace dapac
