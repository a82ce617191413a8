#include "simulator/audit/scheme_audit.hpp"

#include "tests/support/audited_systems.hpp"
#include "tests/support/properties.hpp"
#include "tests/support/sampling.hpp"

namespace dapac {
namespace {

/// The most of one foreign message that a cheater gets.
struct Theft {
  std::string one_retrieval;
  std::string any_number;

  bool operator==(const Theft&) const = default;
  friend std::ostream& operator<<(std::ostream& out, const Theft& theft) {
    return out << theft.one_retrieval << " in one retrieval, " << theft.any_number
               << " in any number";
  }
};

TEST_CASE("The worst theft under each scheme and flaw", "[simulator]") {
  const auto theft = [](const Scheme& scheme, const std::vector<Flaw>& flaws = {}) {
    const World world(scheme, flaws);
    std::vector<std::string> faults;
    const auto worst = worst_theft(scheme, code_with(flaws), world.database, faults);
    CHECK(faults.empty());
    return Theft{worst.one_retrieval.text(), worst.any_number.text()};
  };
  CHECK(theft(paper({3, 3})) == Theft{.one_retrieval = "0", .any_number = "0"});
  CHECK(theft(paper({2, 3, 5})) == Theft{.one_retrieval = "1/3", .any_number = "1"});
  CHECK(theft(paper({2, 2, 2, 2})) == Theft{.one_retrieval = "1/2", .any_number = "1"});
  CHECK(theft(paper({2, 2, 2, 2, 2})) == Theft{.one_retrieval = "3/5", .any_number = "1"});
  CHECK(theft(paper({2, 2}), {Flaw::reused_pads}) ==
        Theft{.one_retrieval = "0", .any_number = "1"});
  for (const auto& scheme : {naive({2, 2, 2}), hardened({2, 3, 5}), hardened({2, 2, 2, 2, 2}, 2)}) {
    CHECK(theft(scheme) == Theft{.one_retrieval = "0", .any_number = "0"});
    CHECK(theft(scheme, {Flaw::unbound_pads}) == Theft{.one_retrieval = "0", .any_number = "0"});
    CHECK(theft(scheme, {Flaw::reused_pads}) == Theft{.one_retrieval = "0", .any_number = "1"});
    for (const auto flaw : {Flaw::no_pads, Flaw::no_type_check, Flaw::no_replay_check}) {
      CHECK(theft(scheme, {flaw}) == Theft{.one_retrieval = "1", .any_number = "1"});
      CHECK(theft(paper({2, 2, 2, 2}), {flaw}) == Theft{.one_retrieval = "1", .any_number = "1"});
    }
  }
}

TEST_CASE("The audit and the best cheater agree on the leaks of each shipped scheme",
          "[simulator]") {
  struct Expected {
    std::string scheme;
    Sizes sizes;
    std::string rate;
    std::string honest_leak;
    std::string cheater_leak;
    std::string worst_theft;
  };
  const std::vector<Expected> table = {{.scheme = "paper",
                                        .sizes = {2, 2, 2},
                                        .rate = "1/4",
                                        .honest_leak = "0",
                                        .cheater_leak = "3",
                                        .worst_theft = "1"},
                                       {.scheme = "fixed-chunks",
                                        .sizes = {2, 2, 2},
                                        .rate = "1/4",
                                        .honest_leak = "0",
                                        .cheater_leak = "1",
                                        .worst_theft = "1/3"},
                                       {.scheme = "one-pair",
                                        .sizes = {2, 2, 2},
                                        .rate = "1/4",
                                        .honest_leak = "0",
                                        .cheater_leak = "1",
                                        .worst_theft = "1"},
                                       {.scheme = "gated-3",
                                        .sizes = {2, 2, 2},
                                        .rate = "1/5",
                                        .honest_leak = "0",
                                        .cheater_leak = "0",
                                        .worst_theft = "0"},
                                       {.scheme = "two-gates",
                                        .sizes = {3, 3, 3, 3},
                                        .rate = "1/8",
                                        .honest_leak = "0",
                                        .cheater_leak = "4",
                                        .worst_theft = "0"},
                                       {.scheme = "additive-keys",
                                        .sizes = {2, 2, 2},
                                        .rate = "1/6",
                                        .honest_leak = "1",
                                        .cheater_leak = "1",
                                        .worst_theft = "0"},
                                       {.scheme = "central",
                                        .sizes = {2, 2, 2},
                                        .rate = "1/3",
                                        .honest_leak = "0",
                                        .cheater_leak = "1",
                                        .worst_theft = "1/2"},
                                       {.scheme = "central-gated",
                                        .sizes = {3, 3, 3},
                                        .rate = "1/5",
                                        .honest_leak = "0",
                                        .cheater_leak = "0",
                                        .worst_theft = "0"}};
  for (const auto& expected : table) {
    const auto system = system_of(
        scenario_of(expected.sizes, "steps: {crowd: 1}\nscheme: " + expected.scheme).scheme);
    const auto found = audit_scheme(system, {{{ServerId{0}}}}, {0});
    CAPTURE(expected.scheme);
    CHECK(found.faults.empty());
    CHECK(found.rate.text() == expected.rate);
    CHECK(found.honest_leak.text() == expected.honest_leak);
    CHECK(found.cheater_leak.text() == expected.cheater_leak);
    CHECK(found.theft.any_number.text() == expected.worst_theft);
    CHECK(Fraction(progress_of_best(system, 12).back(), system.scheme.chunk_count()) ==
          found.cheater_leak);
  }
}

TEST_CASE("The rates and leaks of witnesses, locks and reading all", "[simulator]") {
  const auto groups = [](const std::string& list) { return "{groups: [" + list + "]}"; };
  struct Expected {
    std::string scheme;
    Sizes sizes;
    std::string rate;
    std::string honest_leak;
    std::string cheater_leak;
  };
  const std::vector<Expected> table = {
      {.scheme = "witnessed",
       .sizes = {3, 3, 3, 3},
       .rate = "1/8",
       .honest_leak = "0",
       .cheater_leak = "0"},
      {.scheme = "witnessed",
       .sizes = {2, 3, 4, 5},
       .rate = "1/7",
       .honest_leak = "0",
       .cheater_leak = "0"},
      {.scheme = "optimal",
       .sizes = {2, 3, 100},
       .rate = "1/3",
       .honest_leak = "0",
       .cheater_leak = "0"},
      {.scheme = "optimal",
       .sizes = {4, 4, 4, 4, 4},
       .rate = "1/5",
       .honest_leak = "0",
       .cheater_leak = "0"},
      {.scheme = groups("{servers: [a1, a2], witness: a3, serve: w}"),
       .sizes = {3, 3, 3, 3},
       .rate = "1/7",
       .honest_leak = "0",
       .cheater_leak = "2"},
      {.scheme = groups(
           "{servers: [a1, a2], witness: a3, serve: w + s(a4) + t(a5)}, {servers: a4, serve: "
           "s(a4)}, {servers: a5, serve: t(a5)}"),
       .sizes = {3, 3, 3, 3, 3},
       .rate = "1/9",
       .honest_leak = "0",
       .cheater_leak = "0"},
      {.scheme = groups(
           "{servers: [a1, a2], reads: all, serve: w + x(a1) + y(a2) + z(a3)}, {servers: a1, "
           "serve: x(a1)}, {servers: a2, serve: y(a2)}, {servers: a3, serve: z(a3)}"),
       .sizes = {3, 3, 3},
       .rate = "1/5",
       .honest_leak = "0",
       .cheater_leak = "20"},
      {.scheme = groups("{servers: [a1, a2], reads: all, locked_by: [a2, a3], serve: w}"),
       .sizes = {3, 3, 3},
       .rate = "1/2",
       .honest_leak = "0",
       .cheater_leak = "2"},
      {.scheme = groups("{servers: [a1, a2], locked_by: [a3, a4], serve: w}"),
       .sizes = {3, 3, 3, 3},
       .rate = "1/6",
       .honest_leak = "0",
       .cheater_leak = "0"},
      {.scheme = "sealed\ncollusion: 2",
       .sizes = {3, 3, 3, 3},
       .rate = "1/3",
       .honest_leak = "0",
       .cheater_leak = "0"}};
  for (const auto& expected : sampled(table, 4)) {
    CAPTURE(expected.scheme, expected.sizes);
    const auto system = system_of(
        scenario_of(expected.sizes, "steps: {crowd: 1}\nscheme: " + expected.scheme).scheme);
    const auto found = audit_scheme(system, {{{ServerId{0}}}}, {300});
    CHECK(found.faults.empty());
    CHECK(found.rate.text() == expected.rate);
    CHECK(found.honest_leak.text() == expected.honest_leak);
    CHECK(found.cheater_leak.text() == expected.cheater_leak);
    CHECK(found.key_bytes == 32 * members(system.scheme.lockers()).size());
    CHECK(Fraction(progress_of_best(system, 22).back(), 1) == found.cheater_leak);
  }
}

TEST_CASE("Gated stops every cheater, at any collusion", "[simulator]") {
  CHECK(rc::check([] {
    const auto sizes = any_sizes(2, 8, 4);
    const auto collusion = any_number(1, sizes.size() - 1);
    const auto scheme = gated(sizes, collusion);
    RC_ASSERT(LeakSpace::of_cheaters(scheme, Loophole::none).totals().leak == Fraction());
    RC_ASSERT(smallest_spying_group(scheme).value_or(Coalition(sizes.size())).size() ==
              collusion + 1);
  }));
}

TEST_CASE("An audit fails where the running client is not what the description says",
          "[simulator]") {
  auto system = system_of(paper({2, 2, 2}));
  system.code.client = rows_in_table_order;
  const auto found = audit_scheme(system, {{{ServerId{1}}}}, {0});
  CHECK(mentions(found.faults, "The running client shows a2"));
  CHECK(found.smallest_coalition.value().servers == Coalition{ServerId{1}});
}

TEST_CASE("A second flaw lowers no figure", "[simulator][long]") {
  const auto figures = [](const Scheme& scheme, const std::vector<Flaw>& flaws) {
    const auto found = audit_scheme(system_of(scheme, flaws),
                                    {{{ServerId{0}}, {ServerId{1}}, {ServerId{2}}}}, {0});
    CHECK(found.faults.empty());
    std::vector<double> all{found.honest_leak.real(),
                            found.cheater_leak.real(),
                            found.theft.one_retrieval.real(),
                            found.theft.any_number.real(),
                            static_cast<double>(members(found.guards_nothing).size()),
                            static_cast<double>(found.flaws_left_out.size())};
    for (const auto& privacy : found.privacy) all.push_back(rounded(privacy.bits));
    return all;
  };
  std::size_t pairs = 0;
  for (const auto& scheme : {paper({2, 2, 2}), hardened({2, 2, 2}), gated({2, 2, 2}),
                             Scheme(SchemeKind::optimal, Shape({2, 2, 2})),
                             Scheme(SchemeKind::sealed, Shape({2, 2, 2}))}) {
    std::map<Flaw, std::vector<double>> alone;
    for (const auto second : each<Flaw>(flaw_count)) {
      if (why_pointless(second, {}, scheme)) continue;
      const auto own = figures(scheme, {second});
      for (const auto& [first, others] : alone) {
        const std::vector both{first, second};
        if (why_pointless(first, both, scheme) || why_pointless(second, both, scheme)) continue;
        const auto together = figures(scheme, both);
        CAPTURE(scheme.name(), keyword(first), keyword(second), own, others, together);
        CHECK(std::ranges::equal(together, own, std::greater_equal{}));
        CHECK(std::ranges::equal(together, others, std::greater_equal{}));
        ++pairs;
      }
      alone[second] = own;
    }
  }
  CHECK(pairs > 70);
}

TEST_CASE("An audit fails where an honest run leaks other than it predicts", "[simulator]") {
  auto system = system_of(gated({3, 3, 3}));
  system.code.safeguards = code_with({{Flaw::no_pads}}).safeguards;
  const auto found = audit_scheme(system, {{{ServerId{0}}}}, {0});
  CHECK(found.cheater_leak == Fraction());
  CHECK(mentions(found.faults, "of a message leaked, and the description predicts 0"));
}

}  // namespace
}  // namespace dapac
