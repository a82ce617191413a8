#include <bit>
#include <cmath>

#include "adversary/secrecy/measures/leakage.hpp"
#include "tests/support/properties.hpp"
#include "tests/support/sampling.hpp"

namespace dapac {
namespace {

/// The system with N=3, K=2 and one-bit chunks, written out again from the schemes' definitions.
/// Policy 0 is the user's own, and known.
class BitModel {
 public:
  BitModel(const Scheme& scheme, const Safeguards& safeguards)
      : scheme_(scheme), safeguards_(safeguards) {}

  void add(const Query& query) {
    for (const auto& row : query.rows) {
      const auto& group = scheme_.group_of(row.type);
      auto answer = random_bit(safeguards_.name_pads, query, "pad",
                               8 * raw(row.type.fixed) + raw(row.type.member));
      group.for_each_message(row.type, [&](std::size_t position, Policy message) {
        if (!row.coefficients[position]) return;
        // Under hardened the shares are w0 + m, w1 + m and m.
        const bool masked = scheme_.has_masks();
        const auto chunk = masked ? group.number : raw(row.chunks[position]);
        if (masked) answer ^= random_bit(safeguards_.name_masks, query, "mask", raw(message));
        if (message == Policy{0} || (masked && chunk == 2)) return;
        const auto bit = variable("chunk " + std::to_string(3 * raw(message) + chunk));
        foreign_ |= bit;
        answer ^= bit;
      });
      answers_.push_back(answer);
    }
  }

  std::size_t variable_count() const { return variables_.size(); }

  /// The sum of p(w, a) · log(p(w, a) / (p(w) · p(a))) over foreign chunks w and answers a.
  double mutual_information() const {
    const auto worlds = std::uint64_t{1} << variables_.size();
    std::map<std::pair<std::uint64_t, std::uint64_t>, double> joint;
    std::map<std::uint64_t, double> of_chunks;
    std::map<std::uint64_t, double> of_answers;
    for (std::uint64_t world = 0; world < worlds; ++world) {
      std::uint64_t seen = 0;
      for (const auto answer : answers_) seen = 2 * seen + std::popcount(world & answer) % 2;
      for (auto* p :
           {&joint[{world & foreign_, seen}], &of_chunks[world & foreign_], &of_answers[seen]}) {
        *p += 1 / static_cast<double>(worlds);
      }
    }
    double bits = 0;
    for (const auto& [pair, p] : joint) {
      bits += p * std::log2(p / (of_chunks[pair.first] * of_answers[pair.second]));
    }
    return bits;
  }

 private:
  std::uint64_t variable(const std::string& name) {
    return std::uint64_t{1} << variables_.try_emplace(name, variables_.size()).first->second;
  }

  std::uint64_t random_bit(Naming naming, const Query& query, const std::string& kind,
                           std::uint64_t which) {
    const auto name = naming(query.retrieval);
    return name ? variable(kind + std::to_string(100 * raw(name->sequence) + which)) : 0;
  }

  const Scheme& scheme_;
  Safeguards safeguards_;
  std::map<std::string, std::size_t> variables_;
  std::uint64_t foreign_ = 0;
  std::vector<std::uint64_t> answers_;
};

TEST_CASE("The rank formula equals mutual information from its definition", "[adversary]") {
  std::map<std::size_t, int> cases_by_leak;
  CHECK(rc::check([&] {
    const std::vector<std::vector<Flaw>> flaws = {
        {}, {Flaw::no_pads}, {Flaw::reused_pads}, {Flaw::no_type_check}};
    World world(any_number(0, 1) == 0 ? paper({2, 2, 2}) : hardened({2, 2, 2}),
                flaws[any_number(0, 3)], 1, any_seed());
    auto wallet = world.user(Policy{0});
    BitModel model(world.scheme, world.deployment.safeguards);
    Leakage audit(world.scheme, {{Policy{0}}});
    for (std::size_t sent = 0; sent < 9 && model.variable_count() < 9; ++sent) {
      const auto server = as<ServerId>(sent % 3);
      if (server == ServerId{0}) wallet.next_retrieval();
      const auto types = world.scheme.types_for(server, Policy{0});
      Query query{{wallet.holder, wallet.last_used}, Value{0}, {}};
      for (int row = 0; row < 2; ++row) {
        query.rows.push_back(world.random_row(types[any_number(0, 2)]));
      }
      const auto service =
          world.serve(server, encode_query(query, wallet.credentials[raw(server)]));
      if (service.refusal) continue;
      model.add(query);
      audit.learn(evidence_of(service));
    }
    RC_ASSERT(std::abs(model.mutual_information() - static_cast<double>(audit.learned_chunks())) <
              1e-9);
    ++cases_by_leak[audit.learned_chunks()];
  }));
  for (const std::size_t leak : {0, 1, 2, 3}) CHECK(cases_by_leak[leak] > 0);
}

/// What three users learn together from arbitrary valid queries, in chunks.
std::size_t coalition_leak(World& world, int retrievals) {
  const auto& shape = world.scheme.shape();
  std::vector<Wallet> wallets;
  std::vector<Policy> owned;
  wallets.reserve(3);
  for (int user = 0; user < 3; ++user) {
    wallets.push_back(
        world.user(owned.emplace_back(as<Policy>(world.random.below(shape.policy_count())))));
  }
  Leakage audit(world.scheme, {owned});
  for (int round = 0; round < retrievals; ++round) {
    for (auto& wallet : wallets) {
      RowsByServer queries;
      for (const auto server : shape.servers()) {
        auto& rows = queries.emplace_back();
        for (const auto type : world.scheme.types_for(server, wallet.policy)) {
          if (world.random.below(8) == 0) continue;
          auto& row = rows.emplace_back(world.random_row(type));
          // Sparse rows isolate single shares, which is what a cheater wants.
          while (world.random.below(3) > 0) {
            row.coefficients &= world.random.bits(row.coefficients.size());
          }
        }
      }
      for (auto& exchange : seal_all(world.scheme, wallet, queries)) {
        const auto service = world.serve(exchange);
        RC_ASSERT(!service.refusal);
        audit.learn(evidence_of(service));
      }
    }
  }
  return audit.learned_chunks();
}

TEST_CASE("Coalitions with arbitrary valid queries learn nothing under hardened", "[adversary]") {
  int cases = 0;
  int leaks_under_paper = 0;
  int leaks_with_stale_masks = 0;
  CHECK(rc::check([&] {
    const auto sizes = any_sizes(3, 5, 3);
    const auto seed = any_seed();
    World fresh(hardened(sizes, any_number(1, sizes.size() - 1)), {}, 1, seed);
    RC_ASSERT(coalition_leak(fresh, 12) == 0U);
    if (fresh.scheme.shape().policy_count() > 36) return;
    World original(paper(sizes), {}, 1, seed);
    World stale(hardened(sizes), {Flaw::reused_masks}, 1, seed);
    ++cases;
    leaks_under_paper += coalition_leak(original, 12) > 0 ? 1 : 0;
    leaks_with_stale_masks += coalition_leak(stale, 12) > 0 ? 1 : 0;
  }));
  if (sanitized) return;
  CHECK(cases > 50);
  CHECK(leaks_under_paper > cases * 9 / 10);
  CHECK(leaks_with_stale_masks > cases / 2);
}

}  // namespace
}  // namespace dapac
