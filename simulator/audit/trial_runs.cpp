#include "simulator/audit/trial_runs.hpp"

#include "simulator/runner/expectations.hpp"

namespace dapac {
namespace {

constexpr std::size_t most_trial_servers = 4;
constexpr std::size_t most_trial_bytes = std::size_t{64} << 20;
/// The last block is neither whole nor a multiple of any vector's width.
constexpr std::size_t trial_chunk_bytes = 3 * block_bytes + 1001;

/// A scheme from a file has its own number of servers, so only its values can be few.
Scheme small_instance(const Scheme& scheme) {
  const auto all = scheme.shape().attribute_count();
  const SchemeChoice choice(scheme.description());
  if (choice.file()) return {scheme.description(), Shape(std::vector<std::size_t>(all, 2))};
  const auto servers = std::min(all, most_trial_servers);
  // T = N−1 gives other groups than a smaller T does, so the small instance stays on the same side
  // of that line.
  const auto collusion =
      scheme.collusion() + 1 == all ? servers - 1 : std::min(scheme.collusion(), servers - 2);
  const Shape shape(std::vector<std::size_t>(servers, 2));
  return {choice.describe(shape.sizes(), collusion), shape};
}

void try_instance(const Scheme& small, std::size_t chunk_bytes, const PublicCode& code,
                  ServerTrial& trial) {
  auto scenario = one_retrieval(numbered_attributes(small.shape().sizes()), small,
                                small.chunk_count() * chunk_bytes);
  scenario.code = code;
  const auto run = run_scenario(scenario, {.seed = Seed{1}, .check_every_byte = true});
  if (run.steps.empty()) {
    trial.faults = run.failures;
    return;
  }
  trial.checked_rows += run.steps[0].checked_rows;
  for (const auto& fault : faults_in(scenario, run.steps[0])) {
    trial.faults.push_back("In a small instance, " + fault + ".");
  }
}

}  // namespace

Scenario one_retrieval(Attributes attributes, Scheme scheme, std::size_t message_bytes) {
  Scenario scenario(std::move(attributes), std::move(scheme));
  scenario.message_bytes = padded_length(scenario.scheme, message_bytes);
  scenario.users.push_back({"user", as<Policy>(scenario.scheme.shape().policy_count() / 2)});
  auto& step = std::get<Retrieve>(scenario.steps.emplace_back().action);
  step.users = {UserId{0}};
  step.policy = scenario.users[0].policy;
  return scenario;
}

Download download_in(const Scenario& scenario, const StepResult& step) {
  const auto row_bytes = step.equations * scenario.chunk_bytes();
  return {{scenario.message_bytes, row_bytes},
          step.download_bytes - std::min(row_bytes, step.download_bytes)};
}

std::size_t short_message_bytes(const Scheme& scheme) {
  const auto chunks = scheme.shape().policy_count() * scheme.chunk_count();
  return scheme.chunk_count() * std::clamp<std::size_t>(2 * most_trial_bytes / chunks, 1, 16);
}

ServerTrial try_servers(const Scheme& scheme, const PublicCode& code) {
  const auto small = small_instance(scheme);
  const auto load = small.total_load();
  const auto chunks =
      small.shape().policy_count() * small.chunk_count() + load.rows + load.coefficients;
  const auto chunk_bytes = std::clamp<std::size_t>(most_trial_bytes / chunks, 1, trial_chunk_bytes);
  ServerTrial trial;
  try_instance(small, chunk_bytes, code, trial);
  // Servers run the same code under every scheme, so a smaller one can show their long rows.
  if (chunk_bytes < trial_chunk_bytes) {
    try_instance({SchemeKind::gated, Shape({2, 2, 2, 2})}, trial_chunk_bytes, code, trial);
  }
  return trial;
}

}  // namespace dapac
