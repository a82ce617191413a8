#include <fmt/core.h>

#include <algorithm>

#include "cli/input/scenario/section_readers.hpp"
#include "simulator/scenario/memory.hpp"

namespace dapac {
namespace {

constexpr std::size_t max_retrievals_in_a_step = 10'000'000;
constexpr std::size_t max_concurrency = 100'000;
constexpr std::size_t usual_concurrency = 64;
constexpr std::size_t usual_bytes_in_flight = std::size_t{256} << 20;

/// A key of a step, and the kinds of step that take it.
struct StepKey {
  std::string_view name;
  bool in_crowd;
  bool in_change;
};
constexpr auto step_keys = std::to_array<StepKey>({
    {"retrieve", false, false},
    {"crowd", true, false},
    {"repeat", false, false},
    {"concurrency", true, false},
    {"arrivals", true, false},
    {"wait", false, false},
    {"attack", false, false},
    {"target", false, false},
    {"server", false, true},
    {"with", false, false},
    {"queries", false, false},
    {"sequence", false, false},
    {"claims", false, false},
    {"without", false, false},
    {"change", false, true},
    {"to", false, true},
    {"revoke", false, true},
    {"expect", true, true},
});

void allow_only(bool StepKey::*allowed, const Fields& fields, std::string_view reason) {
  for (const auto& key : step_keys) {
    if (!(key.*allowed)) fields.forbid(key.name, reason);
  }
}

void read_concurrency(const Fields& fields, const Scenario& scenario, Step& step) {
  if (const auto* arrivals = fields.find("arrivals")) {
    fields.forbid("concurrency", "with `arrivals`, users come however many are still waiting");
    step.arrivals = read_with(*arrivals, parse_rate);
    if (step.arrivals < Fraction(1, 24 * 3600) || step.arrivals > Fraction(1'000'000, 1)) {
      arrivals->fail("a rate must be from one a day to a million a second");
    }
  }
  const auto* concurrency = fields.find("concurrency");
  step.concurrency = concurrency != nullptr
                         ? read_count(*concurrency, {1, max_concurrency})
                         : std::clamp(usual_bytes_in_flight / retrieval_memory(scenario),
                                      std::size_t{1}, usual_concurrency);
}

void read_crowd(const Fields& fields, const Scenario& scenario, Step& step) {
  allow_only(&StepKey::in_crowd, fields, "a crowd is new, honest users who each retrieve once");
  step.count = read_count(fields.get("crowd"), {1, max_retrievals_in_a_step});
  read_concurrency(fields, scenario, step);
}

void read_wait(const Fields& fields, Step& step) {
  for (const auto& key : step_keys) {
    if (key.name != "wait") fields.forbid(key.name, "this step only lets time pass");
  }
  step.wait = read_with(fields.get("wait"), parse_duration);
  step.count = 0;
}

CredentialChange read_change(const Fields& fields, const AttributeNames& names, const Shape& shape,
                             const UserList::Standing& standing) {
  fields.forbid("server", "`to` says which attributes change");
  fields.forbid("revoke", "a step changes one user, or revokes one");
  const auto& node = fields.get("to");
  const auto change =
      CredentialChange::giving(shape, names.some_values(node), standing.policy, standing.revoked);
  if (change.reissued == ServerSet{} && standing.known) {
    node.fail("this change would have no effect: the user has these values already");
  }
  return change;
}

CredentialChange read_revocation(const Fields& fields, const AttributeNames& names,
                                 const Shape& shape, const UserList::Standing& standing) {
  fields.forbid("to", "only a `change` gives new values");
  CredentialChange change{standing.policy, {}, shape.all()};
  if (const auto* servers = fields.find("server")) change.withdrawn = names.servers(*servers);
  if (contains(standing.revoked, change.withdrawn)) {
    fields.get("revoke").fail("this would have no effect: the user has no such credential left");
  }
  return change;
}

void read_credential_change(const Fields& fields, const AttributeNames& names, UserList& user_list,
                            const Shape& shape, Step& step) {
  allow_only(&StepKey::in_change, fields,
             "this step changes a user's credentials, and retrieves nothing");
  const auto* changed = fields.find("change");
  step.users = {user_list.user(changed != nullptr ? *changed : fields.get("revoke"))};
  auto& standing = user_list.standing(step.users.front());
  const auto change =
      (changed != nullptr ? read_change : read_revocation)(fields, names, shape, standing);
  step.change = change;
  step.count = 0;
  step.policy = standing.past.emplace_back(std::exchange(standing.policy, change.to));
  standing.revoked = (standing.revoked - change.reissued) | change.withdrawn;
}

void check_target(const Node& node, const Scenario& scenario, UserList& user_list,
                  const Step& step) {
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
  const auto checked = scenario.scheme.bound_attributes(step.server);
  const auto is_read = [&](UserId one) {
    return shape.first_like(user_list.standing(one).policy, checked) ==
           shape.first_like(target, checked);
  };
  if (step.attack && probes_a_message(*step.attack) && !std::ranges::all_of(step.users, is_read)) {
    node.fail(
        "server {} never reads this target for this user; choose a `server` on whose "
        "attribute they agree",
        name(step.server));
  }
  if (!step.accomplice || !user_list.standing(*step.accomplice).known) return;
  const auto& other = user_list.standing(*step.accomplice);
  if (owns(other)) {
    node.fail("the target is the accomplice's own policy, so there is nothing to steal");
  }
  if (step.attack != Attack::pool) return;
  auto lacking = shape.differing(user.policy, target) & shape.differing(other.policy, target);
  for (const auto* past : {&user.past, &other.past}) {
    for (const auto policy : *past) lacking = lacking & shape.differing(policy, target);
  }
  if (lacking != ServerSet{}) {
    node.fail("neither user has the target's value of {}", name(members(lacking).front()));
  }
}

void read_attack(const Fields& fields, const AttributeNames& names, const Scenario& scenario,
                 Step& step) {
  const auto& node = fields.get("attack");
  const auto attack = read_keyword<Attack>(node, "attack");
  step.attack = attack;
  if (!picks_a_server(attack)) {
    fields.forbid("server", fmt::format("{} involves every server", keyword(attack)));
    if (needs_a_target(attack) && !fields.has("target")) {
      node.fail("{} needs a `target` policy", keyword(attack));
    }
  }
  if (const auto* server = fields.find("server")) step.server = names.server(*server);
  if (const auto why = why_pointless(attack, scenario.scheme, step.server)) node.fail(*why);
  if (attack == Attack::pool && !fields.has("with")) {
    node.fail("pool needs an accomplice: add `with`");
  }
}

void read_accomplice(const Fields& fields, const UserList& user_list, Step& step) {
  if (!step.written && step.attack != Attack::pool) {
    fields.forbid("with", "only pool and written queries take an accomplice");
  }
  const auto* node = fields.find("with");
  if (node == nullptr) return;
  if (step.users.size() > 1) node->fail("a step with an accomplice takes one user");
  step.accomplice = user_list.user(*node);
  if (step.accomplice == step.users.front()) node->fail("a user cannot be its own accomplice");
}

void read_retrieval(const Fields& fields, const AttributeNames& names, UserList& user_list,
                    const Scenario& scenario, Step& step) {
  const auto& selected = fields.get("retrieve");
  step.users = user_list.select(selected, names);
  step.policy = user_list.standing(step.users.front()).policy;
  fields.forbid("to", "only a `change` gives new values");
  if (step.users.size() == 1 && selected.kind == Node::Kind::text && selected.text != "*") {
    fields.forbid("concurrency", "one user's retrievals come one after another");
    fields.forbid("arrivals", "one user's retrievals come one after another");
  } else if (step.users.size() > 1 || fields.has("arrivals")) {
    read_concurrency(fields, scenario, step);
  }
  if (const auto* repeat = fields.find("repeat")) {
    step.count = read_count(*repeat, {1, max_retrievals_in_a_step / step.users.size()});
  }
  if (fields.has("queries")) {
    fields.forbid("attack", "the step sends just its `queries`");
    step.written =
        std::make_shared<const WrittenQueries>(read_queries(fields, names, scenario.scheme));
  } else {
    for (const auto* key : {"sequence", "claims", "without"}) {
      fields.forbid(key, "this step has no `queries`");
    }
  }
  if (fields.has("attack")) {
    read_attack(fields, names, scenario, step);
  } else {
    fields.forbid("server", "this step has no attack");
  }
  read_accomplice(fields, user_list, step);
  if (const auto* node = fields.find("target")) {
    step.target = names.policy(*node);
    check_target(*node, scenario, user_list, step);
  }
}

}  // namespace

Step read_step(const Node& node, const AttributeNames& names, UserList& user_list,
               const Scenario& scenario) {
  const Fields fields(node, transformed(step_keys, &StepKey::name));
  Step step;
  if (fields.has("wait")) {
    read_wait(fields, step);
  } else if (fields.has("crowd")) {
    read_crowd(fields, scenario, step);
  } else if (fields.has("change") || fields.has("revoke")) {
    read_credential_change(fields, names, user_list, scenario.scheme.shape(), step);
  } else if (fields.has("retrieve")) {
    read_retrieval(fields, names, user_list, scenario, step);
  } else {
    node.fail(
        "a step needs `retrieve: USER` or `crowd: COUNT`, or else `change: USER`, `revoke: USER` "
        "or `wait: TIME`");
  }
  if (const auto* expect = fields.find("expect")) read_expectations(*expect, names, scenario, step);
  return step;
}

}  // namespace dapac
