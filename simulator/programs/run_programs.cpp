#include "simulator/programs/run_programs.hpp"

namespace dapac {

RunPrograms::RunPrograms(ProgramPool* pool, const Scenario& scenario, const Deployment& deployment,
                         Transport transport)
    : pool_(pool), scenario_(scenario), database_(deployment.database) {
  if (pool == nullptr) return;
  for (const auto id : scenario.scheme.shape().servers()) {
    const auto* its = pool->assignment_for(ProgramRole::server, scenario.attributes[raw(id)].name);
    if (its == nullptr) continue;
    for (const auto replica : scenario.replicas.of(id)) {
      servers_.try_emplace({id, replica}, *pool, *its, scenario, deployment, id, replica);
    }
  }
  for (const auto& its : pool->settings().assignments) {
    if (its.role == ProgramRole::user &&
        (its.name.empty() || index_of(scenario.users, its.name, &NamedUser::name))) {
      users_.try_emplace(its.name, *pool, its, scenario, database_);
    }
  }
  for (const auto id : each<ObserverId>(scenario.observers.size())) {
    const auto* its = pool->assignment_for(ProgramRole::observer, scenario.observers[raw(id)].name);
    if (its != nullptr) observers_.try_emplace(id, *pool, *its, scenario, id, transport);
  }
}

OutsideActors RunPrograms::actors() {
  OutsideActors actors;
  for (auto& [id, server] : servers_) actors.servers[id] = &server;
  for (auto& [id, observer] : observers_) actors.observers[id] = &observer;
  if (!users_.contains("")) return actors;
  actors.copy_of_client = [this]() -> Client {
    auto& copy = studied_.emplace_back(*pool_, *pool_->assignment_for(ProgramRole::user, ""),
                                       scenario_, database_);
    return [&copy](const Scheme& /*scheme*/, Policy wanted, UserRandomness& randomness) {
      return copy.rows_for(wanted, randomness);
    };
  };
  return actors;
}

OutsideUser* RunPrograms::user(std::string_view name) {
  const auto* its = users_.empty() ? nullptr : pool_->assignment_for(ProgramRole::user, name);
  return its == nullptr ? nullptr : &users_.at(its->name);
}

std::set<ObserverId> RunPrograms::observers() const {
  const auto ids = observers_ | std::views::keys;
  return {ids.begin(), ids.end()};
}

void RunPrograms::collect_guesses(const std::function<void(const event::Guessed&)>& take) {
  for (auto& [id, observer] : observers_) observer.collect_guesses(take);
}

std::vector<ProgramUse> RunPrograms::uses() const {
  std::vector<ProgramUse> all;
  const auto add = [&](const auto& programs) {
    for (const auto& [key, program] : programs) all.push_back(program.use());
  };
  add(servers_);
  add(users_);
  add(observers_);
  return all;
}

}  // namespace dapac
