#include "simulator/scenario/step.hpp"

namespace dapac {

std::span<const UserId> Step::users() const {
  using Users = std::span<const UserId>;
  return visit_cases(
      action, [](const Retrieve& step) { return Users(step.users); },
      [](const Crowd&) { return Users(); }, [](const Change& step) { return Users(&step.user, 1); },
      [](const Revoke& step) { return Users(&step.user, 1); }, [](const Wait&) { return Users(); });
}

std::size_t Step::retrievals() const {
  if (const auto* crowd = std::get_if<Crowd>(&action)) return crowd->size;
  return retrieve() ? retrieve()->repeats * retrieve()->users.size() : 0;
}

Pacing Step::pacing() const {
  if (const auto* crowd = std::get_if<Crowd>(&action)) return crowd->pacing;
  return retrieve() ? retrieve()->pacing : Pacing{};
}

}  // namespace dapac
