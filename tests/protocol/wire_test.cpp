#include "tests/support/properties.hpp"

namespace dapac {
namespace {

TEST_CASE("Any query survives the wire, and no prefix of it decodes to the same", "[protocol]") {
  CHECK(rc::check([](std::uint64_t holder, std::uint64_t sequence, std::uint32_t value) {
    World world(any_scheme(any_sizes(2, 5, 4)), {}, 1, any_seed());
    Query query{
        {as<Holder>(holder), as<Sequence>(sequence)}, as<Value>(value), Rows(any_number(0, 6))};
    for (auto& row : query.rows) row = any_row(world);
    query.shown.resize(any_number(0, 2), as<Value>(value));
    const auto frame = encode_query(query, {});
    const auto decoded = decode_query(frame);
    RC_ASSERT(decoded.has_value());
    RC_ASSERT(decoded->query == query);
    RC_ASSERT(verify(Key{}, decoded->signed_bytes, decoded->tag));
    RC_ASSERT(!decode_query(ByteView(frame).first(any_number(0, frame.size() - 1))));
  }));
}

TEST_CASE("Answers and refusals survive the wire", "[protocol]") {
  auto frame = start_answer(Ticket{42}, 3, 2);
  std::ranges::copy(bytes_of("aabbcc"), frame.end() - 6);
  const auto reply = decode_reply(make_frame(frame));
  REQUIRE(reply);
  CHECK(reply->ticket == Ticket{42});
  CHECK(text_of(std::get<Answer>(reply->content).row(1)) == "bb");
  frame.pop_back();
  CHECK_FALSE(decode_reply(make_frame(frame)));

  for (const auto refusal : each<Refusal>(keywords(Refusal{}).size())) {
    CHECK(std::get<Refusal>(
              decode_reply(make_frame(encode_refusal({}, refusal))).value().content) == refusal);
  }
  CHECK_FALSE(decode_reply(make_frame(encode_refusal({}, as<Refusal>(8)))));
}

TEST_CASE("The format is versioned and packs coefficients as bits", "[protocol]") {
  const Query query{{Holder{1}, Sequence{300}},
                    Value{1},
                    {{{ServerSet{3}, Policy{4}}, Bits(std::string("1000000101")), {}}}};
  auto frame = encode_query(query, {});
  CHECK(hex(ByteView(frame).first(frame.size() - sizeof(Tag))) ==
        "01010100000000000000ac02010103040a050200");
  SECTION("another version") { frame[0] = 2; }
  SECTION("a bit beyond the last coefficient") { frame[18] |= 4U; }
  SECTION("a number that is longer than it need be") { frame[11] = 0; }
  SECTION("a byte too many") { frame.push_back(0); }
  CHECK_FALSE(decode_query(frame));
}

TEST_CASE("Frames stay within their limits, even with the longest row twice", "[protocol]") {
  CHECK(rc::check([] {
    World world(any_scheme(any_sizes(2, 5, 5)), {Flaw::no_type_check});
    const auto limits = frame_limits(world.scheme, world.database.chunk_bytes());
    auto wallet = world.user(as<Policy>(world.scheme.shape().policy_count() - 1));
    for (const auto& honest : world.honest_queries(wallet)) {
      auto query = *honest.query;
      if (query.rows.empty()) continue;
      query.rows.push_back(
          std::ranges::max(query.rows, {}, [](const Row& row) { return row.coefficients.size(); }));
      auto longest = seal(world.scheme, honest.server, wallet, wallet.policy, query.rows);
      RC_ASSERT(longest.frame->size() <= limits.query_bytes);
      RC_ASSERT(world.serve(longest).reply->size() <= limits.reply_bytes);
    }
  }));
}

}  // namespace
}  // namespace dapac
