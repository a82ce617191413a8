// The audit of random schemes, held to other ways of finding the same figures.
#include "adversary/privacy/measures/privacy_probe.hpp"
#include "simulator/audit/scheme_audit.hpp"
#include "tests/support/audited_systems.hpp"
#include "tests/support/properties.hpp"
#include "tests/support/sampling.hpp"

namespace dapac {
namespace {

/// Each figure has its name, so that a failure says which one differs.
using NamedFigures = std::map<std::string, std::string>;

/// Sends real servers every choice of coefficients and chunk for the user's own types.
class Exhaustion {
 public:
  explicit Exhaustion(const Scheme& scheme)
      : world_(scheme, {}, 1), ever_(world_.scheme, {{Policy{0}}}) {
    for (const auto& group : scheme.groups()) choices_ <<= group.coefficient_count;
    for (std::size_t at = 0; scheme.users_pick_chunks() && at < scheme.groups().size(); ++at) {
      choices_ *= scheme.chunk_count();
    }
    if (scheme.witnessed()) choices_ <<= scheme.witnessed()->shift_bits;
  }

  [[nodiscard]] std::size_t choices() const { return choices_; }

  NamedFigures figures() {
    const auto& scheme = world_.scheme;
    auto wallet = world_.user(Policy{0});
    std::size_t at_once = 0;
    for (std::size_t choice = 0; choice < choices_; ++choice) {
      Leakage once(scheme, {{Policy{0}}});
      for (auto& exchange : seal_all(scheme, wallet, rows_for(choice))) {
        const auto evidence = evidence_of(world_.serve(exchange));
        once.learn(evidence);
        ever_.learn(evidence);
      }
      at_once = std::max(at_once, most_of_one_message(once));
    }
    const auto chunks = scheme.chunk_count();
    return {{"cheater's leak", Fraction(ever_.learned_chunks(), chunks).text()},
            {"theft in one retrieval", Fraction(at_once, chunks).text()},
            {"theft in any number", Fraction(most_of_one_message(ever_), chunks).text()}};
  }

 private:
  /// Only the sum of a group's vectors for the user's own type matters, so one server gets it all.
  RowsByServer rows_for(std::size_t choice) {
    const auto& scheme = world_.scheme;
    RowsByServer queries;
    for (const auto server : scheme.shape().servers()) {
      auto& rows = queries.emplace_back();
      for (const auto type : scheme.types_for(server, Policy{0})) {
        auto& row = rows.emplace_back(world_.random_row(type));
        if (type.member != Policy{0} || row.coefficients.empty()) continue;
        row.coefficients.reset();
        if (row.shift) row.shift = Shift{0};
        if (server != scheme.group_of(type).servers.front()) continue;
        for (std::size_t at = 0; at < row.coefficients.size(); ++at, choice /= 2) {
          row.coefficients[at] = choice % 2 == 1;
        }
        if (row.chunks.empty()) continue;
        std::ranges::fill(row.chunks, as<ChunkIndex>(choice % scheme.chunk_count()));
        choice /= scheme.chunk_count();
      }
    }
    if (const auto* pair = scheme.witnessed()) {
      queries[raw(std::get<Witness>(pair->guard).server)].push_back(
          Row::for_stamp(as<Stamp>(choice)));
    }
    return queries;
  }

  /// What is learned, less what would be left to learn if the message were known.
  [[nodiscard]] std::size_t most_of_one_message(const Leakage& knowledge) const {
    std::size_t most = 0;
    for (const auto message : world_.scheme.shape().policies()) {
      most = std::max(most,
                      knowledge.learned_chunks() -
                          knowledge.joined(Leakage(world_.scheme, {{message}})).learned_chunks());
    }
    return most;
  }

  World world_;
  Leakage ever_;
  std::size_t choices_ = 1;
};

TEST_CASE("Trying every choice open to a cheater finds exactly the audit's figures",
          "[simulator][long]") {
  std::set<NamedFigures> seen;
  CHECK(rc::check([&] {
    auto sizes = Sizes(any_number(2, 4), 2);
    if (sizes.size() < 4) sizes[any_number(0, sizes.size() - 1)] = any_number(2, 3);
    const auto scheme = any_written_scheme(sizes);
    RC_PRE(!scheme.description().is_general());
    Exhaustion exhaustion(scheme);
    RC_PRE(exhaustion.choices() <= 128U);
    const auto found = audit_scheme(system_of(scheme), {{{ServerId{0}}}}, {0});
    const NamedFigures figures = {{"cheater's leak", found.cheater_leak.text()},
                                  {"theft in one retrieval", found.theft.one_retrieval.text()},
                                  {"theft in any number", found.theft.any_number.text()}};
    RC_ASSERT(found.faults.empty());
    RC_ASSERT(found.one_retrieval_is_exact);
    RC_ASSERT(exhaustion.figures() == figures);
    seen.insert(figures);
  }));
  if (sanitized) return;
  CHECK(seen.size() > 10);
}

// A group with `ask` leaves too many choices to try. Random rows span them all soon enough.
TEST_CASE("Random rows of every type, sent often, learn just what the audit allows",
          "[simulator]") {
  std::set<std::string> seen;
  CHECK(rc::check([&] {
    auto scheme = any_written_scheme(Sizes(any_number(2, 4), 2));
    while (!scheme.description().is_general()) scheme = any_written_scheme(scheme.shape().sizes());
    World world(scheme, {}, 1);
    auto wallet = world.user(Policy{0});
    Leakage ever(world.scheme, {{Policy{0}}});
    for (std::size_t round = 0; round < 30 + scheme.shape().policy_count() * scheme.chunk_count();
         ++round) {
      RowsByServer queries;
      for (const auto server : scheme.shape().servers()) {
        auto& rows = queries.emplace_back();
        for (const auto type : scheme.types_for(server, Policy{0})) {
          for (const auto part : each<Part>(scheme.group_of(type).part_count())) {
            rows.emplace_back(world.random_row(type)).part = part;
          }
        }
      }
      for (auto& exchange : seal_all(world.scheme, wallet, queries)) {
        ever.learn(evidence_of(world.serve(exchange)));
      }
    }
    const auto allowed = LeakSpace::of_cheaters(scheme, Loophole::none).totals().leak;
    const Fraction learned(ever.learned_chunks(), scheme.chunk_count());
    RC_ASSERT(learned <= allowed);
    // Masks and locks are fresh each time, and only chosen rows get past them.
    if (scheme.has_masks() || scheme.lockers() != ServerSet{}) return;
    RC_ASSERT(learned == allowed);
    seen.insert(learned.text());
  }));
  if (sanitized) return;
  CHECK(seen.size() > 5);
}

TEST_CASE("Best gains in each retrieval until it has all that the audit allows",
          "[simulator][long]") {
  CHECK(rc::check([] {
    const auto scheme = any_scheme(any_number(0, 1) == 0 ? any_sizes(2, 3, 3) : Sizes(4, 2));
    const std::vector<std::vector<Flaw>> choices = {{},
                                                    {},
                                                    {Flaw::no_pads},
                                                    {Flaw::reused_pads},
                                                    {Flaw::no_type_check},
                                                    {Flaw::no_replay_check},
                                                    {Flaw::reused_masks}};
    const auto& flaws = choices[scheme.witnessed() ? 0 : any_number(0, choices.size() - 1)];
    auto system = system_of(scheme, flaws);
    system.users[0].policy = as<Policy>(any_number(0, scheme.shape().policy_count() - 1));
    const auto found = audit_scheme(system, {{{ServerId{0}}}}, {0});
    RC_ASSERT(found.faults.empty());
    RC_ASSERT(found.one_retrieval_is_exact || scheme.description().is_general());
    const auto all =
        found.cheater_leak.numerator() * scheme.chunk_count() / found.cheater_leak.denominator();
    auto leaked = progress_of_best(system, all + 2);
    RC_ASSERT(leaked.back() == all);
    // Learning reused pads takes one retrieval.
    const std::size_t pause = flaws == std::vector{Flaw::reused_pads} ? 1 : 0;
    for (std::size_t at = 0; at < leaked.size(); ++at) {
      RC_ASSERT(leaked[at] + pause >= std::min(at + 1, all));
    }
    if (!flaws.empty()) return;
    std::get<Retrieve>(system.steps[0].action).repeats = 3;
    RC_ASSERT(Fraction(run_of(system).steps.at(0).leaked_bytes, system.message_bytes) ==
              found.honest_leak);
  }));
}

TEST_CASE("Probing the client and reading the description agree on every set of servers",
          "[simulator]") {
  CHECK(rc::check([] {
    const auto scheme = any_scheme(any_number(0, 3) > 0 ? any_sizes(2, 3, 3) : Sizes(4, 2));
    std::vector<Coalition> coalitions;
    for (std::size_t set = 1; set <= raw(scheme.shape().all()); ++set) {
      const auto servers = members(as<ServerSet>(set));
      coalitions.emplace_back(servers.begin(), servers.end());
    }
    std::optional<std::size_t> smallest;
    PrivacyProbe probe(scheme, build_queries);
    RC_ASSERT(probe.leaking_sets() == spying_groups(scheme));
    for (const auto& probed : probe.measure(coalitions)) {
      const auto decided = privacy_by_structure(scheme, probed.servers);
      RC_ASSERT(rounded(probed.bits) == rounded(decided.bits));
      RC_ASSERT(rounded(probed.best_guess) == rounded(decided.best_guess));
      RC_ASSERT(rounded(probed.bits_ever) == rounded(decided.bits_ever));
      for (const auto policy : scheme.shape().policies()) {
        RC_ASSERT(probed.class_ever(policy) == decided.class_ever(policy));
      }
      if (rounded(probed.bits) > 0) {
        smallest = std::min(smallest.value_or(max_attributes), probed.servers.size());
      }
    }
    RC_ASSERT(smallest_spying_group(scheme).value_or(Coalition()).size() == smallest.value_or(0));
  }));
}

TEST_CASE("Renaming or reordering groups, masks or attributes changes no verdict",
          "[simulator][long]") {
  const auto verdicts = [](const Scheme& scheme) {
    const auto found = audit_scheme(system_of(scheme), {{{ServerId{0}}}}, {0});
    // Under `ask`, the best retrieval that is found may fall short of the bound.
    const auto at_once =
        scheme.description().is_general() ? theft_bound(scheme, Loophole::none) : found.theft;
    return NamedFigures{
        {"rate", found.rate.text()},
        {"honest leak", found.honest_leak.text()},
        {"cheater's leak", found.cheater_leak.text()},
        {"theft in one retrieval", at_once.one_retrieval.text()},
        {"theft in any number", found.theft.any_number.text()},
        {"servers that guard nothing", std::to_string(members(found.guards_nothing).size())},
        {"smallest coalition",
         std::to_string(found.smallest_coalition.value_or(Privacy()).servers.size())}};
  };
  CHECK(rc::check([&] {
    const auto sizes = any_sizes(2, 3, 3);
    const auto scheme = any_written_scheme(sizes);
    auto names = scheme.description().attributes;
    for (auto turns = any_number(0, 5); turns > 0; --turns) std::ranges::next_permutation(names);
    Sizes moved_sizes;
    for (const auto& name : names) moved_sizes.push_back(sizes[name[0] - 'a']);
    auto moved = scheme.description().bound_to(names);
    std::ranges::reverse(moved.masks);
    for (auto& mask : moved.masks) mask.name += "x";
    for (std::size_t at = 0; at < moved.groups.size(); ++at) {
      for (auto& share : moved.groups[at].serve) {
        for (auto& mask : share.masks) mask.number = moved.masks.size() - 1 - mask.number;
      }
      auto& other = moved.groups[any_number(0, at)];
      std::swap(moved.groups[at], other);
      if (moved.users_pick_chunks) std::swap(moved.groups[at].serve, other.serve);
    }
    RC_ASSERT(verdicts({moved, Shape(moved_sizes)}) == verdicts(scheme));
  }));
}

}  // namespace
}  // namespace dapac
