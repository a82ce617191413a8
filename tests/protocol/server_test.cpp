#include <sanitizer/asan_interface.h>

#include "tests/support/properties.hpp"

namespace dapac {
namespace {

struct FirstServer {
  std::optional<Refusal> send(const Query& sent) {
    return world.serve(ServerId{0}, encode_query(sent, wallet.credentials[0])).refusal;
  }

  World world{paper({2, 2, 2})};
  Wallet wallet = world.user(Policy{0});
  Query query = *world.honest_queries(wallet)[0].query;
};

TEST_CASE_METHOD(FirstServer, "One bad row refuses the query, each for its own cause",
                 "[protocol]") {
  const auto with = [&](auto edit) {
    auto spoilt = query;
    edit(spoilt.rows.back());
    return send(spoilt);
  };
  CHECK(with([](Row& row) { row.type.member = Policy{4}; }) == Refusal::foreign_policy);
  CHECK(with([](Row& row) { row.type.fixed = ServerSet{6}; }) == Refusal::foreign_policy);
  CHECK(with([](Row& row) { row.type.fixed = ServerSet{7}; }) == Refusal::unknown_type);
  CHECK(with([](Row& row) { row.type.fixed = ServerSet{1}; }) == Refusal::unknown_type);
  CHECK(with([&](Row& row) { row.type = query.rows[0].type; }) == Refusal::duplicate_type);
  // The first row's type again, named by its other message.
  CHECK(with([](Row& row) { row.type = {ServerSet{3}, Policy{1}}; }) == Refusal::duplicate_type);
  CHECK(with([](Row& row) { row.type.member = Policy{8}; }) == Refusal::malformed);
  CHECK(with([](Row& row) { row.coefficients.push_back(true); }) == Refusal::malformed);
  CHECK(with([](Row& row) { row.chunks.clear(); }) == Refusal::malformed);
  CHECK(with([](Row& row) { row.chunks[1] = ChunkIndex{3}; }) == Refusal::malformed);
  CHECK(world.serve(ServerId{0}, bytes_of("no query")).refusal == Refusal::malformed);
  CHECK_FALSE(send(query));
}

TEST_CASE_METHOD(FirstServer, "A credential is for one holder, attribute and value", "[protocol]") {
  auto frame = encode_query(query, wallet.credentials[0]);
  SECTION("another value") {
    frame = encode_query({query.retrieval, Value{1}, {}}, wallet.credentials[0]);
  }
  SECTION("another holder") { frame = encode_query(query, world.user(Policy{0}).credentials[0]); }
  SECTION("another attribute") { frame = encode_query(query, wallet.credentials[1]); }
  SECTION("a changed sequence number") { frame[10] ^= 2U; }
  CHECK(world.serve(ServerId{0}, frame).refusal == Refusal::bad_credential);
}

TEST_CASE_METHOD(FirstServer,
                 "A retry with fresh coefficients is refused, before and after a restart",
                 "[protocol]") {
  const auto frame = encode_query(query, wallet.credentials[0]);
  auto careless = query;
  careless.rows[0].coefficients.flip();
  const auto careless_frame = encode_query(careless, wallet.credentials[0]);
  Server before(world.deployment, ServerId{0}, world.logs[0]);
  const auto first = before.serve(frame);
  CHECK(before.serve(careless_frame).refusal == Refusal::retrieval_reused);
  CHECK(*before.serve(frame).reply == *first.reply);

  Server restarted(world.deployment, ServerId{0}, world.logs[0]);
  CHECK(restarted.serve(careless_frame).refusal == Refusal::retrieval_reused);
  CHECK(*restarted.serve(frame).reply == *first.reply);

  careless.retrieval.sequence = Sequence{2};
  CHECK_FALSE(send(careless));
  CHECK(send(query) == Refusal::retrieval_reused);
}

TEST_CASE_METHOD(FirstServer, "Pads are fresh and bound to the holder", "[protocol]") {
  const auto answer = [&](const Wallet& holder, Sequence sequence) {
    auto exchange =
        seal(ServerId{0}, {{holder.holder, sequence}, Value{0}, query.rows}, holder.credentials[0]);
    world.serve(exchange);
    return hex(exchange.answer()->payload);
  };
  const auto first = answer(wallet, Sequence{1});
  CHECK(first != answer(wallet, Sequence{2}));
  CHECK(first != answer(world.user(Policy{0}), Sequence{1}));
}

TEST_CASE("Whatever it is sent, a server reads no message outside the verified value",
          "[protocol]") {
  std::size_t answered = 0;
  CHECK(rc::check([&](const std::vector<std::uint8_t>& noise) {
    const auto scheme = any_scheme(any_sizes(2, 4, 3));
    const auto& shape = scheme.shape();
    World world(scheme);
    World twin(scheme);
    const auto server = as<ServerId>(any_number(0, shape.attribute_count() - 1));
    auto wallet = world.user(as<Policy>(any_number(0, shape.policy_count() - 1)));
    const auto known = scheme.known_to(only(server));
    const auto bound = scheme.bound_attributes(server);
    // The twin's other messages differ, and ASan stops any read of them.
    for (const auto policy : shape.policies()) {
      if (shape.first_like(policy, bound) == shape.first_like(wallet.policy, bound)) continue;
      std::ranges::fill(twin.database.writable(policy), 0);
      ASAN_POISON_MEMORY_REGION(twin.database.message(policy).data(),
                                twin.database.message_bytes());
    }
    const auto same_reply = [&](ByteView frame) {
      const auto service = world.serve(server, frame);
      answered += service.read_chunks > 0 ? 1 : 0;
      return *service.reply == *twin.serve(server, frame).reply;
    };
    RC_ASSERT(same_reply(noise));
    auto credential = wallet.credentials[raw(server)];
    for (const auto shown : members(known - only(server))) {
      credential = both(credential, wallet.credentials[raw(shown)]);
    }
    while (raw(wallet.next_retrieval().sequence) <= 30) {
      Rows rows(any_number(1, 2));
      for (auto& row : rows) row = any_row(world);
      auto frame = *seal(scheme, server, wallet, wallet.policy, rows).frame;
      RC_ASSERT(same_reply(frame));
      // A holder can sign any bytes at all.
      frame[any_number(10, frame.size() - sizeof(Tag) - 1)] =
          static_cast<std::uint8_t>(any_number(0, 255));
      const auto tag =
          authenticate(credential.key, ByteView(frame).first(frame.size() - sizeof(Tag)));
      std::ranges::copy(tag.bytes, frame.end() - sizeof(Tag));
      RC_ASSERT(same_reply(frame));
    }
  }));
  CHECK(answered > 100);
}

TEST_CASE("Every server checks the credential for a public attribute", "[protocol]") {
  auto description = describe(SchemeKind::paper, {2, 2, 2});
  description.public_attributes = only(ServerId{2});
  World world(Scheme(description, Shape({2, 2, 2})));
  auto wallet = world.user(Policy{0});
  const auto refusal = [&](Policy claimed, Policy asked) {
    wallet.next_retrieval();
    auto exchange = seal(world.scheme, ServerId{0}, wallet, claimed,
                         {world.random_row(world.scheme.types_for(ServerId{0}, asked)[0])});
    return world.serve(exchange).refusal;
  };
  CHECK_FALSE(refusal(Policy{0}, Policy{0}));
  CHECK(refusal(Policy{1}, Policy{1}) == Refusal::bad_credential);
  CHECK(refusal(Policy{0}, Policy{1}) == Refusal::foreign_policy);
  CHECK(world
            .serve(ServerId{0},
                   encode_query({wallet.next_retrieval(), Value{0}, {}}, wallet.credentials[0]))
            .refusal == Refusal::bad_credential);
  wallet.credentials[2] = world.user(Policy{1}).credentials[2];
  CHECK(refusal(Policy{1}, Policy{1}) == Refusal::bad_credential);
}

TEST_CASE("A row must name its group where two fix the same attributes", "[protocol]") {
  World world(gated({2, 2, 2, 2}));
  auto wallet = world.user(Policy{0});
  const auto refusal = [&](const std::vector<int>& groups) {
    Rows rows;
    for (const auto group : groups) {
      rows.push_back({{only(ServerId{0}), Policy{0}, as<GroupName>(group)}, {}, {}});
    }
    wallet.next_retrieval();
    auto exchange = seal(world.scheme, ServerId{0}, wallet, wallet.policy, rows);
    return world.serve(exchange).refusal;
  };
  CHECK_FALSE(refusal({4, 5}));
  CHECK(refusal({4, 4}) == Refusal::duplicate_type);
  for (const int other : {0, 1, 6}) CHECK(refusal({other}) == Refusal::unknown_type);
}

}  // namespace
}  // namespace dapac
