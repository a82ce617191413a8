#include "adversary/secrecy/answer_keepers.hpp"

namespace dapac {

void AnswerKeepers::admit(UserSecrets secrets) {
  const auto holder = secrets.wallet.holder;
  users_.emplace(holder, User{std::move(secrets), nullptr});
  solvers_.open(holder, {scheme_, code_.safeguards});
}

PlannedRetrieval AnswerKeepers::plan(Holder holder, const UserTask& task, const Route& route) {
  auto& [secrets, cheater] = users_.at(holder);
  auto* accomplice = task.accomplice ? &wallet(*task.accomplice) : nullptr;
  secrets.wallet.route = route;
  if (accomplice != nullptr) accomplice->route = route;
  return {plan_queries(task, {scheme_, code_, secrets, accomplice, solver(holder), cheater}),
          secrets.wallet};
}

}  // namespace dapac
