#include "cli/report/text/phrases.hpp"

#include "cli/report/text/observer_text.hpp"
#include "tests/support/runs.hpp"

namespace dapac {
namespace {

TEST_CASE("A system's line names collusion and transport only where they are unusual", "[cli]") {
  const Shape shape({2, 2, 3});
  CHECK(system_text("paper", 1, shape, 3072, 3, 1, Seed{7}, Transport::sim) ==
        "Scheme paper, 3 servers, 12 messages of 3 KiB in 3 chunks, seed 7");
  CHECK(system_text("gated", 2, shape, 96, 1, 1, Seed{7}, Transport::tcp) ==
        "Scheme gated (collusion 2), 3 servers, 12 messages of 96 B in 1 chunk, seed 7, over TCP");
}

TEST_CASE("Servers, flaws, counts and proportions are put in words", "[cli]") {
  const auto system = scenario_of({2, 2, 2}, "steps: {crowd: 1}");
  CHECK(server_names(system.attributes, std::vector{ServerId{2}, ServerId{0}}) == "a1 + a3");
  CHECK(flaw_names(std::vector{Flaw::no_pads, Flaw::no_type_check}) == "no-pads, no-type-check");
  using Counts = std::map<Outcome, std::uint64_t>;
  CHECK(counts_text(Counts{}) == "none");
  CHECK(counts_text(Counts{{Outcome::timed_out, 1}, {Outcome::retrieved, 3000}}) ==
        "3,000 retrieved, 1 timed-out");
  CHECK(proportion_text({3, 3}) == "all");
  CHECK(proportion_text({2, 6}) == "1/3");
}

TEST_CASE("A sum names four chunks, and counts the rest", "[cli]") {
  const auto system = scenario_of({2, 2, 2}, "steps: {crowd: 1}");
  ChunkSum sum{{Policy{0}, ChunkIndex{0}},
               {Policy{0}, ChunkIndex{2}},
               {Policy{1}, ChunkIndex{1}},
               {Policy{6}, ChunkIndex{0}}};
  const std::string four = "w1 of (1, 1, 1) ⊕ w3 of (1, 1, 1) ⊕ w2 of (1, 1, 2) ⊕ w1 of (2, 2, 1)";
  CHECK(sum_text(system, sum) == four);
  sum.push_back({Policy{7}, ChunkIndex{0}});
  CHECK(sum_text(system, sum) == four + " ⊕ 1 more chunk");
}

TEST_CASE("A message of one chunk is named by its policy alone", "[cli]") {
  CHECK(sum_text(scenario_of({2, 2}, "steps: {crowd: 1}"), {{Policy{2}, ChunkIndex{0}}}) ==
        "(2, 1)");
}

TEST_CASE("A score shows its interval beside the odds of a blind guess", "[cli]") {
  CHECK(score_text({{10, 5, {1, 4}}}) ==
        "50.0% right in 10 guesses (18.7% to 81.3%); chance is 25.0%");
  CHECK(score_text({}) == "no guess to score");
  CHECK(tone_of(ObserverVerdict::leak) == Tone::bad);
  CHECK(tone_of(ObserverVerdict::too_few_samples) == Tone::warning);
  CHECK(tone_of(ObserverVerdict::none_found) == Tone::good);
}

}  // namespace
}  // namespace dapac
