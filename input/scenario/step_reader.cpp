#include <fmt/core.h>

#include <algorithm>

#include "input/scenario/section_readers.hpp"
#include "runner/memory.hpp"

namespace dapac {
namespace {

constexpr std::size_t max_retrievals_in_a_step = 10'000'000;
constexpr std::size_t max_concurrency = 100'000;
constexpr std::size_t usual_concurrency = 64;
constexpr std::size_t usual_bytes_in_flight = std::size_t{256} << 20;

void read_crowd(const Fields& fields, const Scenario& scenario, Step& step) {
  for (const auto* key : {"retrieve", "repeat", "attack", "target", "server", "with", "queries"}) {
    fields.forbid(key, "a crowd is new, honest users who each retrieve once");
  }
  step.count = read_count(fields.get("crowd"), {1, max_retrievals_in_a_step});
  const auto* concurrency = fields.find("concurrency");
  step.concurrency = concurrency != nullptr
                         ? read_count(*concurrency, {1, max_concurrency})
                         : std::clamp(usual_bytes_in_flight / retrieval_memory(scenario),
                                      std::size_t{1}, usual_concurrency);
}

void check_target(const Node& node, const Scenario& scenario, const Step& step, Policy own,
                  Policy target) {
  const auto& shape = scenario.scheme.shape();
  if (target == own) {
    node.place.fail("the target is the user's own policy, so there is nothing to steal");
  }
  const auto covers = [&](Policy policy, ServerId server) {
    return shape.value(policy, server) == shape.value(target, server);
  };
  const auto name = [&](ServerId server) {
    return in_quotes(scenario.attributes[raw(server)].name);
  };
  const auto checked = scenario.scheme.known_to(only(step.server));
  if (step.attack && probes_a_message(*step.attack) &&
      shape.first_like(own, checked) != shape.first_like(target, checked)) {
    node.place.fail(
        fmt::format("server {} never reads this target for this user; choose a `server` on whose "
                    "attribute they agree",
                    name(step.server)));
  }
  if (!step.accomplice) return;
  const auto other = scenario.users[raw(*step.accomplice)].policy;
  if (target == other) {
    node.place.fail("the target is the accomplice's own policy, so there is nothing to steal");
  }
  for (const auto server : shape.servers()) {
    if (!covers(own, server) && !covers(other, server)) {
      node.place.fail(fmt::format("neither user has the target's value of {}", name(server)));
    }
  }
}

void read_attack(const Fields& fields, const Vocabulary& names, const Scenario& scenario,
                 Step& step) {
  const auto& node = fields.get("attack");
  const auto attack = read_keyword<Attack>(node, "attack");
  step.attack = attack;
  if (!picks_a_server(attack)) {
    fields.forbid("server", fmt::format("{} involves every server", keyword(attack)));
    if (needs_a_target(attack) && fields.find("target") == nullptr) {
      node.place.fail(fmt::format("{} needs a `target` policy", keyword(attack)));
    }
  }
  if (const auto* server = fields.find("server")) step.server = names.server(*server);
  if (const auto why = why_pointless(attack, scenario.scheme, step.server)) node.place.fail(*why);
  if (attack != Attack::pool) return;
  const auto* accomplice = fields.find("with");
  if (accomplice == nullptr) node.place.fail("pool needs an accomplice: add `with`");
  step.accomplice = names.user(*accomplice);
  if (step.accomplice == step.user) accomplice->place.fail("a user cannot be its own accomplice");
}

void read_retrieval(const Fields& fields, const Vocabulary& names, const Scenario& scenario,
                    Step& step) {
  const auto user = names.user(fields.get("retrieve"));
  step.user = user;
  fields.forbid("concurrency", "one user's retrievals come one after another");
  if (const auto* repeat = fields.find("repeat")) {
    step.count = read_count(*repeat, {1, max_retrievals_in_a_step});
  }
  if (const auto* queries = fields.find("queries")) {
    fields.forbid("attack", "the step sends just its `queries`");
    step.written =
        std::make_shared<const WrittenQueries>(read_queries(*queries, names, scenario.scheme));
  }
  if (fields.find("attack") != nullptr) {
    read_attack(fields, names, scenario, step);
  } else {
    fields.forbid("server", "this step has no attack");
  }
  if (!step.accomplice) fields.forbid("with", "only pool takes an accomplice");
  if (const auto* node = fields.find("target")) {
    const auto target = names.policy(*node);
    check_target(*node, scenario, step, scenario.users[raw(user)].policy, target);
    step.target = target;
  }
}

}  // namespace

Step read_step(const Node& node, const Vocabulary& names, const Scenario& scenario) {
  const Fields fields(node, {"retrieve", "crowd", "repeat", "concurrency", "attack", "target",
                             "server", "with", "queries", "expect"});
  Step step;
  if (fields.find("crowd") != nullptr) {
    read_crowd(fields, scenario, step);
  } else if (fields.find("retrieve") != nullptr) {
    read_retrieval(fields, names, scenario, step);
  } else {
    node.place.fail("a step needs `retrieve: USER` or `crowd: COUNT`");
  }
  if (const auto* expect = fields.find("expect")) {
    step.expectations = read_expectations(*expect, names);
  }
  return step;
}

}  // namespace dapac
