// Follows "Distributed Attribute-based Private Access Control" by Jafarpisheh, Mirmohseni and
// Maddah-Ali, statement by statement.
#include <set>

#include "adversary/secrecy/measures/leakage.hpp"
#include "base/xor_fold.hpp"
#include "tests/support/runs.hpp"

namespace dapac {
namespace {

const std::vector<std::string> message_names = {"MES", "MEF", "MCS", "MCF",
                                                "PES", "PEF", "PCS", "PCF"};
constexpr Policy mes{0};

/// Table I needs the first two chunks of MES and of PCS swapped, and no other permutation.
class TableOneChance final : public UserRandomness {
 public:
  Bits flip_coins(std::size_t count) override { return random_.bits(count); }
  ChunkIndex permute(Policy message, std::size_t slot) override {
    const auto& name = message_names[raw(message)];
    return as<ChunkIndex>((name == "MES" || name == "PCS") && slot < 2 ? 1 - slot : slot);
  }

 private:
  Random random_{Key{}};
};

/// Chunks as the paper writes them, counting from 1.
using Entry = std::set<std::string>;

Entry entry_of(const Scheme& scheme, const Row& row) {
  Entry entry;
  scheme.group_of(row.type).for_each_message(row.type, [&](std::size_t position, Policy message) {
    entry.insert(message_names[raw(message)] + std::to_string(raw(row.chunks[position]) + 1));
  });
  return entry;
}

const std::vector<std::vector<Entry>> table_one = {
    {{"MES1", "MCS1"}, {"MES2", "MEF1"}, {"MCS2", "MCF1"}, {"MCF2", "MEF2"}},
    {{"MES2", "MEF1"}, {"PES1", "MES3"}, {"PES2", "PEF1"}, {"MEF3", "PEF2"}},
    {{"MES1", "MCS1"}, {"PES1", "MES3"}, {"MCS3", "PCS1"}, {"PCS2", "PES3"}}};

/// The motivating example, with each server's rows found by their place in Table I.
struct MotivatingExample {
  MotivatingExample() {
    TableOneChance chance;
    auto wallet = world.user(mes);
    exchanges = seal_all(world.scheme, wallet, build_queries(world.scheme, mes, chance));
    for (auto& exchange : exchanges) services.push_back(world.serve(exchange));
  }

  std::size_t index(std::size_t server, std::size_t line) const {
    const auto& rows = exchanges[server - 1].query->rows;
    const auto found =
        std::ranges::find(rows, table_one[server - 1][line - 1],
                          [&](const Row& one) { return entry_of(world.scheme, one); });
    REQUIRE(found != rows.end());
    return static_cast<std::size_t>(found - rows.begin());
  }
  const Row& row(std::size_t server, std::size_t line) const {
    return exchanges[server - 1].query->rows[index(server, line)];
  }
  Bytes answer(std::size_t server, std::size_t line) const {
    const auto bytes = exchanges[server - 1].answer()->row(index(server, line));
    return {bytes.begin(), bytes.end()};
  }

  World world{paper({2, 2, 2})};
  std::vector<Exchange> exchanges;
  std::vector<ServedQuery> services;
};

TEST_CASE("Algorithm 1 splits each message into N(N-1)/2 chunks", "[protocol]") {
  for (std::size_t n = 2; n <= 8; ++n) CHECK(paper(Sizes(n, 2)).chunk_count() == n * (n - 1) / 2);
}

TEST_CASE_METHOD(MotivatingExample, "Algorithm 2 yields Table I", "[protocol]") {
  for (std::size_t server = 0; server < 3; ++server) {
    std::multiset<Entry> entries;
    for (const auto& one : exchanges[server].query->rows) {
      entries.insert(entry_of(world.scheme, one));
    }
    CHECK(entries == std::multiset<Entry>(table_one[server].begin(), table_one[server].end()));
  }
}

TEST_CASE_METHOD(MotivatingExample, "Three vectors are copies that differ at the user's message",
                 "[protocol]") {
  const Bits at_mes(2, 1);
  CHECK((row(2, 1).coefficients ^ row(1, 2).coefficients) == at_mes);
  CHECK((row(3, 1).coefficients ^ row(1, 1).coefficients) == at_mes);
  CHECK((row(3, 2).coefficients ^ row(2, 2).coefficients) == at_mes);
}

TEST_CASE_METHOD(MotivatingExample, "The answers have Table II's pattern of pads", "[protocol]") {
  const std::vector<std::vector<int>> table_two = {{1, 2, 4, 5}, {2, 3, 6, 7}, {1, 3, 8, 9}};
  std::set<std::pair<int, Bytes>> numbered;
  std::set<Bytes> pads;
  for (std::size_t server = 1; server <= 3; ++server) {
    for (std::size_t line = 1; line <= 4; ++line) {
      auto pad = answer(server, line);
      const auto& asked = row(server, line);
      world.scheme.group_of(asked.type)
          .for_each_message(asked.type, [&](std::size_t at, Policy message) {
            if (asked.coefficients[at]) {
              xor_onto(pad, world.database.chunk(message, asked.chunks[at]));
            }
          });
      numbered.emplace(table_two[server - 1][line - 1], pad);
      pads.insert(pad);
    }
  }
  CHECK(numbered.size() == 9);
  CHECK(pads.size() == 9);
}

TEST_CASE_METHOD(MotivatingExample, "Subtracting two answers gives each chunk", "[protocol]") {
  const auto is_chunk = [&](std::size_t chunk, Bytes one, const Bytes& other) {
    xor_onto(one, other);
    return std::ranges::equal(one, world.database.chunk(mes, as<ChunkIndex>(chunk - 1)));
  };
  CHECK(is_chunk(1, answer(3, 1), answer(1, 1)));
  CHECK(is_chunk(2, answer(2, 1), answer(1, 2)));
  CHECK(is_chunk(3, answer(3, 2), answer(2, 2)));
  CHECK(std::ranges::equal(decode_message(world.scheme, mes, exchanges).value(),
                           world.database.message(mes)));
}

TEST_CASE_METHOD(MotivatingExample, "The user learns its own message and nothing more",
                 "[protocol]") {
  Leakage of_others(world.scheme, {{mes}});
  Leakage of_all(world.scheme, {});
  for (const auto& service : services) {
    of_others.learn(evidence_of(service));
    of_all.learn(evidence_of(service));
  }
  CHECK(of_others.learned_chunks() == 0);
  CHECK(of_all.learned_chunks() == 3);
}

TEST_CASE("Theorems 1 and 2: rate 1/2K, KN(N-1) equations, K*K*L of common randomness",
          "[protocol]") {
  for (std::size_t n = 2; n <= 6; ++n) {
    for (std::size_t k = 2; k <= 4; ++k) {
      const auto scenario = scenario_of(Sizes(n, k), "steps: [{crowd: 1}]");
      const auto run = run_of(scenario);
      CAPTURE(n, k);
      REQUIRE(run.passed());
      CHECK(run.steps[0].rate == Fraction(1, 2 * k));
      CHECK(run.steps[0].equations == k * n * (n - 1));
      CHECK(run.common_randomness_bytes == k * k * scenario.message_bytes);
      CHECK(run.steps[0].pads * scenario.chunk_bytes() == (2 * k - 1) * scenario.message_bytes);
    }
  }
}

TEST_CASE("Rates, equations and pads with equal and unequal alphabets", "[protocol]") {
  struct Costs {
    Sizes sizes;
    std::string rate;
    std::uint64_t equations;
    std::uint64_t pads;
  };
  const std::vector<Costs> table = {
      {.sizes = {2, 2}, .rate = "1/4", .equations = 4, .pads = 3},
      {.sizes = {2, 2, 2}, .rate = "1/4", .equations = 12, .pads = 9},
      {.sizes = {3, 3, 3}, .rate = "1/6", .equations = 18, .pads = 15},
      {.sizes = {2, 3, 5}, .rate = "3/20", .equations = 20, .pads = 17},
      {.sizes = {3, 3, 3, 3}, .rate = "1/6", .equations = 36, .pads = 30}};
  for (const auto& expected : table) {
    const auto step = run_of(scenario_of(expected.sizes, "steps: [{crowd: 1}]")).steps.at(0);
    CAPTURE(expected.sizes);
    CHECK(step.rate.text() == expected.rate);
    CHECK(step.equations == expected.equations);
    CHECK(step.pads == expected.pads);
  }
}

}  // namespace
}  // namespace dapac
