#include <fmt/format.h>

#include <algorithm>

#include "cli/input/scenario/section_readers.hpp"
#include "simulator/scenario/memory.hpp"

namespace dapac {
namespace {

constexpr std::size_t max_retrievals_in_a_step = 10'000'000;

/// A key of a step, and the kinds of step that take it.
struct StepKey {
  std::string_view name;
  bool in_crowd;
  bool in_change;
};
constexpr auto step_keys = std::to_array<StepKey>({
    {"retrieve", false, false}, {"crowd", true, false},    {"repeat", true, false},
    {"think", true, false},     {"every", true, false},    {"concurrency", true, false},
    {"arrivals", true, false},  {"warmup", true, false},   {"wait", false, false},
    {"attack", false, false},   {"target", false, false},  {"server", false, true},
    {"with", false, false},     {"queries", false, false}, {"sequence", false, false},
    {"claims", false, false},   {"without", false, false}, {"change", false, true},
    {"to", false, true},        {"revoke", false, true},   {"expect", true, true},
    {"route", false, false},    {"send_to", false, false},
});

void allow_only(bool StepKey::*allowed, const Fields& fields, std::string_view reason) {
  for (const auto& key : step_keys) {
    if (!(key.*allowed)) fields.forbid(key.name, reason);
  }
}

std::size_t read_repeats(const Fields& fields, std::size_t users) {
  const auto* repeat = fields.find("repeat");
  return repeat != nullptr ? read_count(*repeat, {1, max_retrievals_in_a_step / users}) : 1;
}

Crowd read_crowd(const Fields& fields, const Scenario& scenario) {
  allow_only(&StepKey::in_crowd, fields, "a crowd is new, honest users");
  const auto size = read_count(fields.get("crowd"), {1, max_retrievals_in_a_step});
  return {size, read_repeats(fields, size), read_pacing(fields, size, scenario)};
}

Wait read_wait(const Fields& fields) {
  for (const auto& key : step_keys) {
    if (key.name != "wait") fields.forbid(key.name, "this step only lets time pass");
  }
  return {read_with(fields.get("wait"), parse_long_duration)};
}

/// The user under `key`, in a step that changes or revokes.
UserId read_changed_user(const Fields& fields, const char* key, const UserList& user_list) {
  allow_only(&StepKey::in_change, fields,
             "this step changes a user's credentials, and retrieves nothing");
  return user_list.user(fields.get(key));
}

Change read_change(const Fields& fields, const AttributeNames& names, UserList& user_list,
                   const Shape& shape) {
  const auto user = read_changed_user(fields, "change", user_list);
  auto& standing = user_list.standing(user);
  fields.forbid("server", "`to` says which attributes change");
  fields.forbid("revoke", "a step changes one user, or revokes one");
  const auto& node = fields.get("to");
  const auto change =
      CredentialChange::giving(shape, names.some_values(node), standing.policy, standing.revoked);
  if (change.reissued == ServerSet{} && standing.known) {
    node.fail("this change would have no effect: the user has these values already");
  }
  standing.past.push_back(std::exchange(standing.policy, change.to));
  standing.revoked = standing.revoked - change.reissued;
  return {user, standing.past.back(), change.to, change.reissued};
}

Revoke read_revocation(const Fields& fields, const AttributeNames& names, UserList& user_list,
                       const Shape& shape) {
  const auto user = read_changed_user(fields, "revoke", user_list);
  auto& standing = user_list.standing(user);
  fields.forbid("to", "only a `change` gives new values");
  const auto* servers = fields.find("server");
  const auto withdrawn = servers != nullptr ? names.servers(*servers) : shape.all();
  if (contains(standing.revoked, withdrawn)) {
    fields.get("revoke").fail("this would have no effect: the user has no such credential left");
  }
  standing.revoked = standing.revoked | withdrawn;
  return {user, standing.policy, withdrawn};
}

void check_target(const Node& node, const Scenario& scenario, UserList& user_list,
                  const Retrieve& step) {
  const auto& shape = scenario.scheme.shape();
  const auto target = *step.target;
  const auto& user = user_list.standing(step.users.front());
  const auto owns = [&](const UserList::Standing& one) {
    return one.policy == target && one.revoked == ServerSet{};
  };
  const auto name = [&](ServerId server) {
    return in_quotes(scenario.attributes[raw(server)].name);
  };
  if (!user.known) return;
  if (std::ranges::all_of(step.users, [&](UserId one) { return owns(user_list.standing(one)); })) {
    node.fail("the target is the user's own policy, so there is nothing to steal");
  }
  if (const auto* run = step.attack(); run != nullptr && probes_a_message(run->attack)) {
    const auto checked = scenario.scheme.bound_attributes(run->server);
    const auto is_read = [&](UserId one) {
      return shape.first_like(user_list.standing(one).policy, checked) ==
             shape.first_like(target, checked);
    };
    if (!std::ranges::all_of(step.users, is_read)) {
      node.fail(
          "server {} never reads this target for this user; choose a `server` on whose "
          "attribute they agree",
          name(run->server));
    }
  }
  if (!step.accomplice || !user_list.standing(*step.accomplice).known) return;
  const auto& other = user_list.standing(*step.accomplice);
  if (owns(other)) {
    node.fail("the target is the accomplice's own policy, so there is nothing to steal");
  }
  if (!step.runs(Attack::pool)) return;
  auto lacking = shape.differing(user.policy, target) & shape.differing(other.policy, target);
  for (const auto* past : {&user.past, &other.past}) {
    for (const auto policy : *past) lacking = lacking & shape.differing(policy, target);
  }
  if (lacking != ServerSet{}) {
    node.fail("neither user has the target's value of {}", name(members(lacking).front()));
  }
}

RunsAttack read_attack(const Fields& fields, const AttributeNames& names, const Scheme& scheme) {
  const auto& node = fields.get("attack");
  const auto attack = read_keyword<Attack>(node, "attack");
  if (!picks_a_server(attack)) {
    fields.forbid("server", fmt::format("{} involves every server", keyword(attack)));
    if (needs_a_target(attack) && !fields.has("target")) {
      node.fail("{} needs a `target` policy", keyword(attack));
    }
  }
  const auto server = fields.has("server") ? names.server(fields.get("server")) : ServerId{0};
  if (const auto why = why_pointless(attack, scheme, server)) node.fail(*why);
  if (attack == Attack::pool && !fields.has("with")) {
    node.fail("pool needs an accomplice: add `with`");
  }
  return {attack, server};
}

void read_accomplice(const Fields& fields, const UserList& user_list, Retrieve& step) {
  if (!step.is_written() && !step.runs(Attack::pool)) {
    fields.forbid("with", "only pool and written queries take an accomplice");
  }
  const auto* node = fields.find("with");
  if (node == nullptr) return;
  if (step.users.size() > 1) node->fail("a step with an accomplice takes one user");
  step.accomplice = user_list.user(*node);
  if (step.accomplice == step.users.front()) node->fail("a user cannot be its own accomplice");
}

Retrieve read_retrieval(const Fields& fields, const AttributeNames& names, UserList& user_list,
                        const Scenario& scenario) {
  Retrieve step;
  const auto& selected = fields.get("retrieve");
  step.users = user_list.select(selected, names);
  step.policy = user_list.standing(step.users.front()).policy;
  fields.forbid("to", "only a `change` gives new values");
  if (step.users.size() == 1 && selected.kind == Node::Kind::text && selected.text != "*") {
    fields.forbid("concurrency", "one user's retrievals come one after another");
    fields.forbid("arrivals", "one user's retrievals come one after another");
  }
  step.repeats = read_repeats(fields, step.users.size());
  step.pacing = read_pacing(fields, step.users.size(), scenario);
  if (fields.has("queries")) {
    fields.forbid("attack", "the step sends just its `queries`");
    step.conduct = std::make_shared<const WrittenQueries>(read_queries(fields, names, scenario));
  } else {
    for (const auto* key : {"sequence", "claims", "without", "route", "send_to"}) {
      fields.forbid(key, "this step has no `queries`");
    }
  }
  if (fields.has("attack")) {
    step.conduct = read_attack(fields, names, scenario.scheme);
  } else {
    fields.forbid("server", "this step has no attack");
  }
  read_accomplice(fields, user_list, step);
  if (const auto* node = fields.find("target")) {
    step.target = names.policy(*node);
    check_target(*node, scenario, user_list, step);
  }
  return step;
}

Action read_action(const Node& node, const Fields& fields, const AttributeNames& names,
                   UserList& user_list, const Scenario& scenario) {
  const auto& shape = scenario.scheme.shape();
  if (fields.has("wait")) return read_wait(fields);
  if (fields.has("crowd")) return read_crowd(fields, scenario);
  if (fields.has("change")) return read_change(fields, names, user_list, shape);
  if (fields.has("revoke")) return read_revocation(fields, names, user_list, shape);
  if (fields.has("retrieve")) return read_retrieval(fields, names, user_list, scenario);
  node.fail(
      "a step needs `retrieve: USER` or `crowd: COUNT`, or else `change: USER`, `revoke: USER` "
      "or `wait: TIME`");
}

}  // namespace

Step read_step(const Node& node, const AttributeNames& names, UserList& user_list,
               const Scenario& scenario) {
  const Fields fields(node, transformed(step_keys, &StepKey::name));
  Step step{read_action(node, fields, names, user_list, scenario)};
  if (const auto* expect = fields.find("expect")) read_expectations(*expect, names, scenario, step);
  return step;
}

}  // namespace dapac
