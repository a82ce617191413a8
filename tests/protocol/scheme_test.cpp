#include "base/subspace.hpp"
#include "protocol/scheme_rules.hpp"
#include "tests/support/properties.hpp"
#include "tests/support/runs.hpp"

namespace dapac {
namespace {

std::vector<std::string> parity_matrix(std::size_t rows, std::size_t columns) {
  std::vector<std::string> matrix;
  for (const auto& shares :
       solve_decoder(describe(SchemeKind::hardened, Sizes(columns, 2), rows - 1)).chunks) {
    auto& row = matrix.emplace_back(columns, '0');
    for (const auto share : shares) row[share] = '1';
  }
  return matrix;
}

TEST_CASE("Every policy of many shapes is retrieved under every scheme", "[protocol]") {
  CHECK(rc::check([] {
    World world(any_scheme(any_sizes(2, 5, 3)), {}, any_number(1, 70), any_seed());
    for (const auto policy : world.scheme.shape().policies()) {
      RC_ASSERT(world.retrieves(policy));
    }
  }));
}

TEST_CASE("Long chunks and many servers are retrieved too", "[protocol]") {
  CHECK(World(paper({2, 3, 2}), {}, 70'001).retrieves(Policy{7}));
  CHECK(World(hardened({2, 2, 2, 2, 2}, 2), {}, 70'001).retrieves(Policy{21}));
  CHECK(World(hardened(Sizes(13, 2), 4)).retrieves(Policy{4321}));
  CHECK(World(paper({300, 2, 70})).retrieves(Policy{41'999}));
}

TEST_CASE("A sparse row picks the shares that a full one has in those places", "[protocol]") {
  for (const auto kind : {SchemeKind::paper, SchemeKind::striped}) {
    const Scheme scheme(kind, Shape(Sizes{5, 3, 7, 11}));
    for (const auto type : scheme.types_for(ServerId{1}, Policy{700})) {
      const auto& group = scheme.group_of(type);
      Bits row(group.coefficient_count);
      std::vector<Pick> all;
      std::vector<Pick> one;
      group.list_picked(type, Part{}, ~row, all);
      for (std::size_t at = 0; at < row.size(); ++at) {
        group.list_picked(type, Part{}, row.reset().set(at), one);
        REQUIRE(one.size() == 1);
        REQUIRE(std::tie(one[0].position, one[0].message, one[0].share) ==
                std::tie(all[at].position, all[at].message, all[at].share));
      }
    }
  }
}

TEST_CASE("The parity matrices are the documented ones", "[protocol]") {
  CHECK(parity_matrix(2, 3) == std::vector<std::string>{"101", "011"});
  CHECK(parity_matrix(3, 5) == std::vector<std::string>{"10010", "01001", "00111"});
}

TEST_CASE("Any g cyclically adjacent columns of H are independent", "[protocol]") {
  for (std::size_t n = 2; n <= max_attributes; ++n) {
    for (std::size_t g = 2; g < n; ++g) {
      const auto matrix = parity_matrix(g, n);
      for (std::size_t start = 0; start < n; ++start) {
        Subspace rows;
        for (const auto& row : matrix) rows.add(Bits((row + row).substr(start, g)));
        REQUIRE(rows.dimension() == g);
      }
    }
  }
}

TEST_CASE("The measured rates of hardened, paper and naive", "[protocol]") {
  const auto rate = [](const Sizes& sizes, const std::string& scheme) {
    return run_of(scenario_of(sizes, "steps: [{crowd: 1}]\nscheme: " + scheme))
        .steps.at(0)
        .rate.text();
  };
  struct Rates {
    Sizes sizes;
    std::string hardened;
    std::string paper;
    std::string naive;
  };
  const std::vector<Rates> table = {
      {.sizes = {2, 2, 2}, .hardened = "1/6", .paper = "1/4", .naive = "1/12"},
      {.sizes = {3, 3, 3}, .hardened = "1/9", .paper = "1/6", .naive = "1/27"},
      {.sizes = {2, 3, 5}, .hardened = "1/10", .paper = "3/20", .naive = "1/31"},
      {.sizes = {2, 2, 2, 2, 2}, .hardened = "1/10", .paper = "1/4", .naive = "1/80"}};
  for (const auto& expected : table) {
    CAPTURE(expected.sizes);
    CHECK(rate(expected.sizes, "hardened") == expected.hardened);
    CHECK(rate(expected.sizes, "paper") == expected.paper);
    CHECK(rate(expected.sizes, "naive") == expected.naive);
  }
  CHECK(rate({2, 2, 2, 2, 2}, "hardened\ncollusion: 2") == "1/20");
  CHECK(rate({2, 2, 2, 2, 2}, "hardened\ncollusion: 4") == "1/80");
}

TEST_CASE("Shapes outside the limits are refused", "[protocol]") {
  for (const Sizes& sizes :
       {Sizes{2}, Sizes{2, 1}, Sizes(25, 2), Sizes(8, 65'536), Sizes{2, 100'001}}) {
    CHECK_THROWS_AS(Shape(sizes), std::invalid_argument);
  }
  CHECK(Shape(Sizes(24, 2)).policy_count() == max_policies);
  CHECK_THROWS_AS(hardened({2, 2, 2}, 3), std::invalid_argument);
}

TEST_CASE("Permutations are uniform and independent between messages", "[protocol]") {
  const auto scheme = paper({2, 2, 2});
  Random random(Key{});
  std::map<std::vector<ChunkIndex>, int> counts;
  for (int draw = 0; draw < 36'000; ++draw) {
    FairRandomness chance(scheme, random);
    ++counts[{chance.permute(Policy{0}, 1), chance.permute(Policy{5}, 0),
              chance.permute(Policy{0}, 0), chance.permute(Policy{5}, 2)}];
  }
  CHECK(counts.size() == 36);
  for (const auto& [outcome, count] : counts) CHECK(count == Approx(1000).margin(150));
}

TEST_CASE("A file comes out of its message, unless the length is false", "[protocol]") {
  auto database = Database::blank(paper({2, 2}), 12);
  std::ranges::copy(bytes_of("abc"), wrap_file(database.writable(Policy{1}), 3).begin());
  CHECK(text_of(unwrap_file(database.message(Policy{1})).value()) == "abc");
  CHECK(unwrap_file(database.message(Policy{0})).value().empty());
  CHECK_FALSE(unwrap_file(database.message(Policy{1}).first(10)));
  CHECK_THROWS(wrap_file(database.writable(Policy{1}), 5));
}

TEST_CASE("A permutation has each chunk once, even where they outgrow a byte", "[protocol]") {
  const Shape shape({2, 2});
  auto many = describe(SchemeKind::paper, shape.sizes(), 1);
  many.chunks = GENERATE(255U, 256U, 276U);
  while (many.groups.size() < many.chunks) {
    many.groups.push_back({many.groups[0].servers, {Share{.chunks = {Term{many.groups.size()}}}}});
  }
  const Scheme scheme(many, shape);
  Random random(Key{});
  FairRandomness chance(scheme, random);
  const auto last = chance.permute(Policy{3}, many.chunks - 1);
  std::set<ChunkIndex> chunks;
  for (std::size_t slot = 0; slot < many.chunks; ++slot) {
    chunks.insert(chance.permute(Policy{3}, slot));
  }
  CHECK(chunks.size() == many.chunks);
  CHECK(raw(*chunks.rbegin()) == many.chunks - 1);
  CHECK(chance.permute(Policy{3}, many.chunks - 1) == last);
}

TEST_CASE("A scheme that is built in code is held to the rules of the proof", "[protocol]") {
  const Shape shape({2, 2, 2, 2});
  const auto refuses = [&](SchemeKind kind, const char* words, const auto& edit) {
    CAPTURE(words);
    auto description = describe(kind, shape.sizes(), 1);
    CHECK_NOTHROW(Scheme(description, shape));
    edit(description);
    try {
      const Scheme scheme(description, shape);
      FAIL("it was accepted");
    } catch (const BrokenRule& broken) {
      CHECK(std::string_view(broken.what()).find(words) != std::string_view::npos);
    }
  };
  using enum SchemeKind;
  using D = Description;
  refuses(witnessed, "must be a lone server", [](D& it) {
    it.groups[1].servers = {ServerId{2}, ServerId{3}};
  });
  refuses(witnessed, "both a witness and a lock",
          [](D& it) { it.groups[1].guard = Lock{only(ServerId{0})}; });
  refuses(witnessed, "or a `field`", [](D& it) { it.field = Field(4); });
  refuses(witnessed, "a list of shares",
          [](D& it) { it.groups[1].serve.push_back(it.groups[1].serve[0]); });
  refuses(witnessed, "a third server", [](D& it) { it.groups[0].guard = Witness{ServerId{0}}; });
  refuses(witnessed, "the scheme lacks", [](D& it) { it.groups[0].guard = Witness{ServerId{4}}; });
  refuses(witnessed, "only a pair", [](D& it) { it.groups[0].servers.push_back(ServerId{3}); });
  refuses(witnessed, "can read all", [](D& it) { it.groups[1].reads_all = true; });
  refuses(locked, "at least one server", [](D& it) { it.groups[0].guard = Lock{}; });
  refuses(locked, "rising order", [](D& it) { it.groups[0].servers = {ServerId{1}, ServerId{0}}; });
  refuses(locked, "stay hidden", [&](D& it) { it.public_attributes = shape.all(); });
  refuses(locked, "one chunk", [](D& it) { it.chunks = 0; });
  refuses(paper, "cannot go with `any`",
          [](D& it) { it.groups[0].guard = Lock{only(ServerId{3})}; });
  refuses(paper, "must be a pair", [](D& it) { it.groups[0].servers.pop_back(); });
  refuses(paper, "for each group", [](D& it) { --it.chunks; });
  refuses(paper, "all must", [](D& it) { it.groups[0].serve = it.groups[1].serve; });
  refuses(striped, "needs an `ask`", [](D& it) { it.groups[0].ask.clear(); });
  refuses(striped, "r and e", [](D& it) { it.groups[0].ask.pop_back(); });
  refuses(gated, "a mask names", [](D& it) { it.masks[0].attributes = only(ServerId{4}); });
  // A mask that comes twice cancels in the answers, but the proof would count on it.
  refuses(gated, "chunks and masks", [](D& it) {
    auto& masks = it.groups[0].serve[0].masks;
    masks.push_back(masks.back());
  });
}

}  // namespace
}  // namespace dapac
