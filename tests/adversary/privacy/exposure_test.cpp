#include "adversary/privacy/measures/exposure.hpp"

#include "adversary/flaws.hpp"
#include "adversary/privacy/measures/privacy_probe.hpp"
#include "protocol/query_builder.hpp"
#include "tests/support/properties.hpp"

namespace dapac {
namespace {

/// Person by person: the first of those with the commonest values in a class stands for the guess.
Guessable by_brute_force(const std::vector<Policy>& people, const Shape& shape, ServerSet known,
                         ServerSet guessed) {
  const auto count_like = [&](Policy one, ServerSet attributes) {
    return std::ranges::count_if(people, [&](Policy other) {
      return (shape.differing(one, other) & attributes) == ServerSet{};
    });
  };
  Guessable found;
  for (const auto person : people) {
    auto classmates = people;
    std::erase_if(classmates, [&](Policy other) {
      return (shape.differing(person, other) & known) != ServerSet{};
    });
    const auto guess = std::ranges::max(
        classmates, {}, [&](Policy one) { return count_like(one, known | guessed); });
    if ((shape.differing(person, guess) & guessed) == ServerSet{}) ++found.right;
    if (count_like(person, known | guessed) == std::ssize(classmates)) ++found.certain;
  }
  return found;
}

TEST_CASE("Exposure is what a count of each person gives", "[adversary]") {
  CHECK(rc::check([] {
    const Shape shape(any_sizes(2, 4, 3));
    std::vector<Population::Entry> rows;
    std::vector<Policy> people;
    for (auto left = any_number(1, 12); left > 0; --left) {
      const auto policy = as<Policy>(any_number(0, shape.policy_count() - 1));
      people.insert(
          people.end(),
          rows.emplace_back(Population::Entry{policy, any_number(rows.empty() ? 1 : 0, 3)}).people,
          policy);
    }
    const auto known = as<ServerSet>(any_number(0, raw(shape.all())));
    const auto found = exposure_of(Population("", rows), shape, shape.all() - known,
                                   [&](Policy one) { return shape.first_like(one, known); });
    RC_ASSERT(found.whole == by_brute_force(people, shape, known, shape.all()));
    for (const auto hidden : members(shape.all() - known)) {
      RC_ASSERT(found.attributes.at(hidden) == by_brute_force(people, shape, known, only(hidden)));
    }
    const auto classes =
        transformed(people, [&](Policy one) { return shape.first_like(one, known); });
    const auto is_alone = [&](Policy one) { return std::ranges::count(classes, one) == 1; };
    RC_ASSERT(std::cmp_equal(found.alone, std::ranges::count_if(classes, is_alone)));
  }));
}

/// How often each view of some servers comes up.
std::unordered_map<std::string, double> sample_views(const Scheme& scheme, const Client& client,
                                                     Policy user, const Coalition& servers) {
  constexpr int retrievals = 1500;
  Random random(seeded_key(Seed{1}, "views", raw(user)));
  std::unordered_map<std::string, double> frequencies;
  for (int done = 0; done < retrievals; ++done) {
    FairRandomness coins(scheme, random);
    const auto queries = client(scheme, user, coins);
    std::vector<std::size_t> facts;
    for (const auto server : servers) {
      for (const auto& row : queries[raw(server)]) {
        const auto bits = drawn_bits(scheme, row);
        for (std::size_t at = 0; at < bits.size(); ++at) facts.push_back(bits[at] ? 1 : 0);
        for (const auto chunk : row.chunks) facts.push_back(raw(chunk));
      }
    }
    // Whole views are too many to sample. Pairs of their parts show all that these flaws change.
    for (std::size_t one = 0; one < facts.size(); ++one) {
      for (auto other = one; other < facts.size(); ++other) {
        frequencies[{static_cast<char>(one), static_cast<char>(other),
                     static_cast<char>(facts[one]), static_cast<char>(facts[other])}] +=
            1.0 / retrievals;
      }
    }
  }
  return frequencies;
}

TEST_CASE("Many retrievals tell just those policies apart that the audit says",
          "[adversary][long]") {
  const auto scheme = paper({2, 2, 2});
  const auto flaws = GENERATE(std::vector<Flaw>{}, std::vector{Flaw::shared_permutation},
                              std::vector{Flaw::biased_coefficients});
  const auto client = code_with(flaws).client;
  const std::vector<Coalition> singles{{ServerId{0}}, {ServerId{1}}, {ServerId{2}}};
  for (const auto& privacy : PrivacyProbe(scheme, client).measure(singles)) {
    const auto users = scheme.shape().all_like(Policy{0}, set_of(privacy.servers));
    auto views = transformed(
        users, [&](Policy user) { return sample_views(scheme, client, user, privacy.servers); });
    for (std::size_t one = 0; one < users.size(); ++one) {
      for (std::size_t other = 0; other < users.size(); ++other) {
        const bool differ = std::ranges::any_of(views[one], [&](const auto& seen) {
          return std::abs(seen.second - value_at(views[other], seen.first)) > 0.12;
        });
        CHECK(differ == (privacy.class_ever(users[one]) != privacy.class_ever(users[other])));
      }
    }
  }
}

}  // namespace
}  // namespace dapac
