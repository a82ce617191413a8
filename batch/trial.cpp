#include "batch/trial.hpp"

#include "runner/expectations.hpp"

namespace dapac {
namespace {

constexpr std::size_t most_trial_servers = 4;
/// The last block is neither whole nor a multiple of any vector's width.
constexpr std::size_t trial_chunk_bytes = 3 * block_bytes + 1001;

Scheme small_instance(const Scheme& scheme) {
  const auto all = scheme.shape().attribute_count();
  const auto servers = std::min(all, most_trial_servers);
  const auto collusion =
      scheme.collusion() + 1 == all ? servers - 1 : std::min(scheme.collusion(), servers - 2);
  return {scheme.kind(), Shape(std::vector<std::size_t>(servers, 2)), collusion};
}

}  // namespace

Scenario one_retrieval(Scheme scheme, std::size_t message_bytes) {
  auto attributes = numbered_attributes(scheme.shape().sizes());
  Scenario scenario(std::move(attributes), std::move(scheme));
  scenario.message_bytes = padded_length(scenario.scheme, message_bytes);
  scenario.users.push_back({"user", as<Policy>(scenario.scheme.shape().policy_count() / 2)});
  scenario.steps.emplace_back().user = UserId{0};
  return scenario;
}

ServerTrial try_servers(const Scheme& scheme, const Software& software) {
  const auto small = small_instance(scheme);
  auto scenario = one_retrieval(small, small.chunk_count() * trial_chunk_bytes);
  scenario.software = software;
  const auto run = run_scenario(scenario, {.seed = Seed{1}, .check_every_byte = true});
  if (run.steps.empty()) return {0, run.failures};
  ServerTrial trial{run.steps[0].checked_rows, faults_in(scenario, run.steps[0])};
  for (auto& fault : trial.faults) fault = "In a small instance, " + fault + ".";
  return trial;
}

}  // namespace dapac
