#include "adversary/privacy/measures/privacy.hpp"

#include <bit>

#include "adversary/privacy/measures/privacy_probe.hpp"
#include "adversary/privacy/measures/score.hpp"
#include "tests/support/world.hpp"

namespace dapac {
namespace {

std::vector<Privacy> each_alone(const Scheme& scheme, const Client& client) {
  std::vector<Coalition> coalitions;
  for (const auto server : scheme.shape().servers()) coalitions.push_back({server});
  return PrivacyProbe(scheme, client).measure(coalitions);
}

Client client_with(Flaw flaw) { return code_with({&flaw, 1}).client; }

TEST_CASE("The exact leak of each flaw of the user, at N=3 and K=2", "[adversary]") {
  const auto check = [](const Client& client, std::array<double, 3> bits,
                        std::array<double, 3> best) {
    const auto found = each_alone(paper({2, 2, 2}), client);
    for (std::size_t server = 0; server < 3; ++server) {
      CHECK(found[server].hidden_bits == 2);
      CHECK(found[server].bits == Approx(bits[server]).margin(0.00005));
      CHECK(found[server].best_guess == Approx(best[server]).margin(0.0005));
    }
  };
  check(build_queries, {0, 0, 0}, {0.25, 0.25, 0.25});
  check(client_with(Flaw::shared_permutation), {0, 1, 2}, {0.25, 0.5, 1});
  check(client_with(Flaw::no_permutation), {0, 1, 2}, {0.25, 0.5, 1});
  check(client_with(Flaw::biased_coefficients), {0, 0.5483, 0.9435}, {0.25, 0.539, 0.683});
}

TEST_CASE("No single server learns anything on an honest system", "[adversary]") {
  for (const Sizes& sizes :
       {Sizes{2, 2}, Sizes{3, 3, 3}, Sizes{2, 3, 5}, Sizes{4, 2, 3, 2}, Sizes(5, 2)}) {
    for (const auto& scheme : {paper(sizes), hardened(sizes), naive(sizes)}) {
      for (const auto& found : each_alone(scheme, build_queries)) CHECK(found.bits == 0);
    }
  }
}

TEST_CASE("Any two servers learn everything under the paper's scheme", "[adversary]") {
  const std::vector<Coalition> pairs = {
      {ServerId{0}, ServerId{1}}, {ServerId{0}, ServerId{2}}, {ServerId{1}, ServerId{3}}};
  for (const auto& found : PrivacyProbe(paper({2, 2, 3, 2}), build_queries).measure(pairs)) {
    CHECK(found.bits == Approx(found.hidden_bits));
    CHECK(found.best_guess == Approx(1));
  }
  const auto biased = PrivacyProbe(paper({2, 2, 2}), client_with(Flaw::biased_coefficients))
                          .measure(std::span(pairs).first(2));
  for (const auto& found : biased) CHECK(found.bits == Approx(1));
}

TEST_CASE("Under hardened any T servers learn nothing, and T+1 adjacent ones do",
          "[adversary][long]") {
  for (const Sizes& sizes : {Sizes{2, 3, 2}, Sizes{2, 2, 3, 2}, Sizes(5, 2)}) {
    const auto n = sizes.size();
    for (std::size_t t = 1; t < n; ++t) {
      const auto scheme = hardened(sizes, t);
      std::vector<Coalition> coalitions;
      for (const auto set : each<ServerSet>(std::size_t{1} << n)) {
        if (std::popcount(raw(set)) != static_cast<int>(t)) continue;
        std::ranges::copy_if(scheme.shape().servers(),
                             std::back_inserter(coalitions.emplace_back()),
                             [&](ServerId one) { return contains(set, one); });
      }
      for (const auto& group : scheme.groups()) {
        if (t + 1 < n) coalitions.push_back(group.servers);
      }
      for (const auto& found : PrivacyProbe(scheme, build_queries).measure(coalitions)) {
        CAPTURE(n, t, raw(set_of(found.servers)));
        CHECK(found.bits ==
              (found.servers.size() == t ? Approx(0).epsilon(0) : Approx(found.hidden_bits)));
      }
    }
  }
}

TEST_CASE("The audit catches leaks that are on no list", "[adversary]") {
  for (const auto& found : each_alone(paper({2, 2, 2}), rows_in_table_order)) {
    CHECK(found.bits == Approx(2));
  }
  // Of the last server's two rows of that group, one is even. If both are, which is half of the
  // time, it learns nothing; otherwise it learns one attribute.
  CHECK(each_alone(paper({2, 2, 2}), rows_of_even_weight)[2].bits == Approx(0.5));
}

TEST_CASE("The audit refuses a client that breaks its assumptions", "[adversary][long]") {
  const auto refuses = [](auto edit, const std::string& reason) {
    const auto client = [&](const Scheme& scheme, Policy wanted, UserRandomness& chance) {
      auto queries = build_queries(scheme, wanted, chance);
      edit(queries[0], wanted, chance);
      return queries;
    };
    try {
      each_alone(paper({2, 2, 2}), client);
    } catch (const OutOfReach& error) {
      return std::string(error.what()).find(reason) != std::string::npos;
    }
    return false;
  };
  CHECK(refuses(
      [](Rows& rows, Policy, UserRandomness&) {
        if (rows[0].coefficients[0]) std::swap(rows[0], rows[1]);
      },
      "vary with its coins"));
  CHECK(refuses(
      [](Rows& rows, Policy, UserRandomness&) {
        rows[0].chunks[0] = as<ChunkIndex>(3 * raw(rows[0].chunks[0]));
      },
      "computes with"));
  CHECK(refuses([](Rows& rows, Policy,
                   UserRandomness&) { rows[0].coefficients[0] = raw(rows[0].chunks[0]) % 2 == 1; },
                "follow no law"));
  CHECK(refuses([](Rows& rows, Policy wanted,
                   UserRandomness& chance) { rows[0].chunks[0] = chance.permute(wanted, 0); },
                "which permutation"));
  CHECK(refuses(
      [](Rows& rows, Policy, UserRandomness& chance) {
        rows[0].coefficients[0] = chance.flip_coins(40).count() % 3 == 0;
      },
      "act together"));
  CHECK_THROWS_AS(each_alone(paper(Sizes(6, 4)), build_queries), OutOfReach);
  CHECK_THROWS_AS(each_alone(paper(Sizes(4, 3)), client_with(Flaw::biased_coefficients)),
                  OutOfReach);
}

TEST_CASE("Verdicts rest on an exact binomial test and interval", "[adversary]") {
  const Fraction quarter(1, 4);
  CHECK(Score{4, 3, quarter}.p_value() == Approx(13.0 / 256));
  CHECK(Score{10, 5, quarter}.interval() == std::array{0.187, 0.813});
  CHECK(Score{10, 10, quarter}.interval() == std::array{0.6915, 1.0});
  CHECK(Score{0, 0, quarter}.interval() == std::array{0.0, 1.0});
  CHECK(Score{9, 9, quarter}.verdict_alone() == ObserverVerdict::too_few_samples);
  CHECK(Score{10, 10, quarter}.verdict_alone() == ObserverVerdict::leak);
  CHECK(Score{999, 250, quarter}.verdict_alone() == ObserverVerdict::too_few_samples);
  CHECK(Score{1000, 300, quarter}.verdict_alone() == ObserverVerdict::none_found);
  CHECK(Score{1000, 330, quarter}.verdict_alone() == ObserverVerdict::leak);
}

}  // namespace
}  // namespace dapac
