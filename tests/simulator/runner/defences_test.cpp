#include "protocol/query_costs.hpp"
#include "tests/support/properties.hpp"
#include "tests/support/runs.hpp"

namespace dapac {
namespace {

/// Each event's time, kind and actor.
std::vector<std::string> times_in(const Scenario& scenario, std::uint64_t seed) {
  return transformed(trace_of(scenario, seed), [](const Json& event) {
    return dump({event["t_us"], event["event"], event["actor"]});
  });
}

bool policies_change_a_time(const Scheme& scheme, bool constant_time, bool padding) {
  const auto& shape = scheme.shape();
  const auto first = policy_differing_in(shape.attribute_count(), 0);
  auto scenario = scenario_of(shape.sizes(), fmt::format(R"(users: {{u: {0}, v: {0}, w: {0}}}
pad_queries: {1}
compute: {{per_term: 7us, per_query: 1ms, constant_time: {2}}}
network: {{latency: 1ms, jitter: 2ms, loss: 10%, duplicate: 5%, bandwidth: 90 kB/s, uplink: 1 MB/s,
          user_uplink: 100 kB/s, downlink: 1 MB/s, retries: 30}}
steps: [{{retrieve: '*', repeat: 3, think: 0}}]
)",
                                                         first, padding, constant_time));
  scenario.scheme = scheme;
  scenario.message_bytes = 8 * scheme.chunk_count();
  const auto seed = raw(any_seed());
  const auto before = times_in(scenario, seed);
  for (auto& user : scenario.users) {
    user.policy = as<Policy>(any_number(0, shape.policy_count() - 1));
  }
  scenario.users.back().policy = as<Policy>(shape.policy_count() - 1);
  return times_in(scenario, seed) != before;
}

TEST_CASE("With both defences, other policies change no event's time", "[simulator][long]") {
  CHECK(rc::check([] {
    // Over 127 policies, their numbers differ in length.
    const auto sizes = any_number(0, 2) == 0 ? Sizes{5, 6, 5} : any_sizes(2, 4, 3);
    RC_ASSERT(!policies_change_a_time(any_scheme(sizes), true, true));
  }));
}

TEST_CASE("Either defence alone is not enough", "[simulator]") {
  CHECK(rc::check([] {
    const auto scheme = paper({5, 6, 5});
    const bool constant_time = any_number(0, 1) == 1;
    RC_SUCCEED_IF(any_number(0, 4) > 0);
    RC_ASSERT(policies_change_a_time(scheme, constant_time, !constant_time));
  }));
}

TEST_CASE("The dearest query is one that a user can send", "[simulator]") {
  for (const auto kind : {SchemeKind::paper, SchemeKind::sealed}) {
    World world(Scheme(kind, Shape({2, 2, 2})));
    auto wallet = world.user(Policy{0});
    auto exchange = world.honest_queries(wallet).front();
    auto query = *exchange.query;
    for (auto& row : query.rows) row.coefficients.set();
    exchange = seal(world.scheme, exchange.server, wallet, Policy{0}, query.rows);
    CHECK(world.serve(exchange).terms == dearest_terms(world.scheme, exchange.server));
  }
}

TEST_CASE("A server takes every padding of a query for that query", "[simulator]") {
  World world(paper({2, 2, 2}));
  auto wallet = world.user(Policy{0});
  auto exchange = world.honest_queries(wallet).front();
  const auto plain = exchange.frame;
  const auto reply = world.serve(exchange).reply;
  for (const std::size_t length : {0U, 200U, 201U}) {
    exchange.frame = make_frame(pad_query(*plain, length));
    CHECK(*world.serve(exchange).reply == *reply);
  }
  auto spoilt = pad_query(*plain, 200);
  spoilt[5] = 1;
  CHECK(!decode_query(spoilt));
  CHECK(!decode_query(pad_query(pad_query(*plain, 200), 300)));
}

}  // namespace
}  // namespace dapac
