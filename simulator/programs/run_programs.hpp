#pragma once

#include <list>

#include "simulator/programs/observer_program.hpp"
#include "simulator/programs/server_program.hpp"
#include "simulator/programs/user_program.hpp"

namespace dapac {

/// The parts that programs have in one run.
class RunPrograms {
 public:
  /// With a null pool there are none.
  RunPrograms(ProgramPool* pool, const Scenario& scenario, const Deployment& deployment,
              Transport transport);

  [[nodiscard]] OutsideActors actors();
  /// Null for a user whom dapac plays. A user of a crowd has no name.
  OutsideUser* user(std::string_view name);
  [[nodiscard]] std::set<ObserverId> observers() const;
  void collect_guesses(const std::function<void(const event::Guessed&)>& take);
  [[nodiscard]] std::vector<ProgramUse> uses() const;

 private:
  ProgramPool* pool_;
  const Scenario& scenario_;
  const Database& database_;
  std::map<std::pair<ServerId, Replica>, ServerProgram> servers_;
  /// By the name in its assignment.
  std::map<std::string, UserProgram> users_;
  std::map<ObserverId, ObserverProgram> observers_;
  /// The copies that observers study.
  std::list<UserProgram> studied_;
};

}  // namespace dapac
