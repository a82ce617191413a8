#include "simulator/search/history.hpp"

namespace dapac {
namespace {

constexpr auto accomplice_names = std::to_array<std::string_view>({"oscar", "trudy", "victor"});

}  // namespace

void tidy(const Shape& shape, History& history) {
  // A cut may have dropped an earlier change, so each is worked out from its user's present state.
  auto policies = history.users;
  std::vector<ServerSet> revoked(policies.size());
  for (auto& move : history.moves) {
    std::erase_if(move.queries.sent_to,
                  [&](const auto& one) { return !move.queries.by_server.contains(one.first); });
    if (!move.change) continue;
    auto& change = *move.change;
    auto& policy = policies[raw(move.user)];
    auto& lost = revoked[raw(move.user)];
    const auto withdrawn = change.withdrawn - lost;
    change = CredentialChange::giving(shape, {change.reissued, change.to}, policy, lost);
    change.withdrawn = withdrawn;
    policy = change.to;
    lost = (lost - change.reissued) | withdrawn;
  }
  std::erase_if(history.moves, [](const Move& move) {
    return move.change ? (move.change->reissued | move.change->withdrawn) == ServerSet{}
                       : move.queries.by_server.empty();
  });

  // Users are numbered in order of first appearance, which drops those who never appear.
  std::vector<std::optional<UserId>> numbers(policies.size());
  policies.clear();
  const auto renumber = [&](UserId& user) {
    auto& number = numbers[raw(user)];
    if (!number) {
      number = as<UserId>(policies.size());
      policies.push_back(history.users[raw(user)]);
    }
    user = *number;
  };
  for (auto& move : history.moves) {
    renumber(move.user);
    if (move.accomplice) renumber(*move.accomplice);
  }
  history.users = std::move(policies);
}

Scenario scenario_of(const Scenario& base, const History& history) {
  auto scenario = base;
  scenario.users.resize(1);
  for (const auto name : accomplice_names) {
    if (name != scenario.users[0].name) scenario.users.push_back({std::string(name), {}});
  }
  scenario.users.resize(history.users.size());
  auto policies = history.users;
  for (std::size_t user = 0; user < policies.size(); ++user) {
    scenario.users[user].policy = policies[user];
  }

  scenario.steps.clear();
  const auto latency = LinkSettings{}.latency;
  Micros now{};
  for (const auto& move : history.moves) {
    auto& policy = policies[raw(move.user)];
    auto& action = scenario.steps.emplace_back().action;
    if (move.change) {
      // The last replies are on their way by then, and the next queries have not yet arrived.
      for (const auto server : members(now > Micros{} ? move.crashed : ServerSet{})) {
        scenario.network.outages.push_back(
            {server, OutageKind::crash, now - latency / 10, latency / 8});
      }
      const auto [to, reissued, withdrawn] = *move.change;
      if (withdrawn == ServerSet{}) {
        action.emplace<Change>(Change{move.user, policy, to, reissued});
      } else {
        action.emplace<Revoke>(Revoke{move.user, policy, withdrawn});
      }
      policy = to;
      continue;
    }
    auto& step = std::get<Retrieve>(action);
    step.users = {move.user};
    step.policy = policy;
    step.conduct = std::make_shared<const WrittenQueries>(move.queries);
    step.accomplice = move.accomplice;
    // A crash falls while the queries are on their way, so that none is lost.
    for (const auto server : members(move.crashed)) {
      scenario.network.outages.push_back(
          {server, OutageKind::crash, now + latency / 10, latency / 10});
    }
    // A move with queries takes one round trip, and a change takes no time.
    now += 2 * latency;
  }
  return scenario;
}

}  // namespace dapac
