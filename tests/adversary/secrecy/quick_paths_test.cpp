// Leakage and AnswerSolver take many short cuts. Each is set against solving from scratch.
#include "adversary/secrecy/answer_solver.hpp"
#include "adversary/secrecy/measures/leakage.hpp"
#include "base/subspace.hpp"
#include "simulator/checkers/theft_check.hpp"
#include "tests/support/properties.hpp"

namespace dapac {
namespace {

/// Plain elimination on whole equations, with pads, masks and chunks alike.
class FromScratch {
 public:
  explicit FromScratch(const Scheme& scheme) : scheme_(&scheme) {}

  void add(const ServedQuery& served) { answered_.push_back(served); }
  void grant(std::span<const Policy> messages) {
    for (const auto message : messages) {
      for (const auto chunk : chunk_symbols(*scheme_, message)) {
        granted_.push_back(bits_of({chunk}));
      }
    }
  }
  void absorb(const FromScratch& other) {
    answered_.insert(answered_.end(), other.answered_.begin(), other.answered_.end());
    granted_.insert(granted_.end(), other.granted_.begin(), other.granted_.end());
    learned_by_right_.insert(learned_by_right_.end(), other.learned_by_right_.begin(),
                             other.learned_by_right_.end());
  }
  /// What the answers say of the messages granted so far stays rightful, and the rest does not.
  void change_right_to(std::span<const Policy> messages) {
    Bits was_granted(chunks());
    for (const auto& chunk : granted_) was_granted |= chunk;
    // With the other chunks in the low half, the sums that lack them end in the high half.
    Subspace halves;
    for (const auto& sum : known_sums()) {
      auto vector = sum - was_granted;
      append_bits(vector, sum & was_granted);
      halves.add(vector);
    }
    for (const auto& [pivot, vector] : halves.basis()) {
      if (pivot >= chunks()) learned_by_right_.push_back(high_part(vector));
    }
    // A message that is known in full stays granted.
    const auto within = span_of({known_sums()});
    granted_.clear();
    for (const auto message : scheme_->shape().policies()) {
      const auto symbols = chunk_symbols(*scheme_, message);
      if (was_granted[symbols[0].number] && std::ranges::all_of(symbols, [&](Symbol chunk) {
            return within.coset_of(bits_of({chunk})).none();
          })) {
        grant({&message, 1});
      }
    }
    grant(messages);
  }

  /// A basis of the sums of chunks that the answers decide.
  [[nodiscard]] std::vector<Bits> known_sums() const {
    HeldKeys keys(*scheme_);
    for (const auto& one : answered_) keys.add(one.masks, one.server, one.query->value, {});
    std::vector<Sum> equations;
    std::map<Symbol, std::size_t> randomness;
    for (const auto& served : answered_) {
      for (const auto& row : served.query->rows) {
        auto& terms = equations.emplace_back(equation_of(*scheme_, served, row));
        std::erase_if(terms, [&](Symbol term) { return keys.opens(term); });
        for (const auto term : terms) {
          if (term.series != Series::none) randomness.try_emplace(term, randomness.size());
        }
      }
    }
    Subspace all;
    for (const auto& terms : equations) {
      Bits vector(randomness.size() + chunks());
      for (const auto term : terms) {
        vector.flip(term.series == Series::none ? randomness.size() + term.number
                                                : randomness.at(term));
      }
      all.add(vector);
    }
    std::vector<Bits> sums;
    for (const auto& [pivot, vector] : all.basis()) {
      if (pivot >= randomness.size()) sums.push_back(high_part(vector));
    }
    return sums;
  }
  /// How much these sums add to what is rightful.
  [[nodiscard]] std::size_t leak_of(const std::vector<Bits>& sums) const {
    return span_of({granted_, learned_by_right_, sums}).basis().size() -
           span_of({granted_, learned_by_right_}).basis().size();
  }
  [[nodiscard]] Bits bits_of(const Sum& symbols) const {
    Bits bits(chunks());
    for (const auto symbol : symbols) bits.flip(symbol.number);
    return bits;
  }
  static Subspace span_of(std::initializer_list<std::vector<Bits>> lists) {
    Subspace span;
    for (const auto& list : lists) {
      for (const auto& vector : list) span.add(vector);
    }
    return span;
  }

 private:
  [[nodiscard]] std::size_t chunks() const {
    return scheme_->shape().policy_count() * scheme_->chunk_count();
  }
  [[nodiscard]] Bits high_part(Bits vector) const {
    vector >>= vector.size() - chunks();
    vector.resize(chunks());
    return vector;
  }

  const Scheme* scheme_;
  std::vector<ServedQuery> answered_;
  std::vector<Bits> granted_;
  std::vector<Bits> learned_by_right_;
};

/// One user, whose answers go to all three.
struct TrackedUser {
  TrackedUser(World& place, Policy policy)
      : world(place),
        wallet(world.user(policy)),
        leakage(world.scheme, {{policy}}),
        solver(world.scheme, world.deployment.safeguards),
        plain(world.scheme) {
    plain.grant({&policy, 1});
  }

  void send(std::vector<Exchange> exchanges) {
    for (auto& exchange : exchanges) {
      const auto served = world.serve(exchange);
      if (served.refusal) continue;
      leakage.learn(evidence_of(served));
      plain.add(served);
    }
    solver.note(exchanges);
  }

  /// An honest retrieval, or the same with a few coefficients flipped and a query left out at
  /// times.
  void retrieve() {
    FairRandomness chance(world.scheme, world.random);
    auto queries = build_queries(world.scheme, wallet.policy, chance);
    for (auto flips = any_number(0, 1) * any_number(1, 6); flips > 0; --flips) {
      auto& rows = queries[world.random.below(queries.size())];
      if (rows.empty()) continue;
      auto& bits = rows[world.random.below(rows.size())].coefficients;
      if (!bits.empty()) bits.flip(world.random.below(bits.size()));
    }
    auto exchanges = seal_all(world.scheme, wallet, queries);
    if (any_number(0, 5) == 0) exchanges.pop_back();
    send(std::move(exchanges));
  }

  /// So many queries without rows that an accomplice's are added to these, and not these to its.
  void send_many() {
    for (std::size_t sent = 0; sent < 300; sent += members(world.scheme.asked()).size()) {
      send(seal_all(world.scheme, wallet, RowsByServer(world.logs.size())));
    }
  }

  void change() {
    const auto& shape = world.scheme.shape();
    const auto policy = as<Policy>(any_number(0, shape.policy_count() - 1));
    wallet = enrol(shape, world.deployment.issuers, as<Holder>(world.random.word()), policy);
    const auto rights = any_number(0, 3) == 0 ? std::vector<Policy>() : std::vector{policy};
    leakage.change_right_to(rights);
    plain.change_right_to(rights);
  }

  void absorb(TrackedUser other) {
    auto known_apart = plain.known_sums();
    std::ranges::copy(other.plain.known_sums(), std::back_inserter(known_apart));
    plain.absorb(other.plain);
    solver.absorb(std::move(other.solver));
    RC_ASSERT(leakage.absorb(std::move(other.leakage)) == plain.leak_of(known_apart));
  }

  void check() const {
    const auto sums = plain.known_sums();
    RC_ASSERT(leakage.learned_chunks() == plain.leak_of(sums));
    RC_ASSERT(solver.learned_chunks() == sums.size());
    for (const auto& sum : sums) {
      ChunkSum chunks;
      for_each_one(sum, [&](std::size_t at) {
        chunks.push_back(chunk_of(world.scheme, {Series::none, at}));
      });
      RC_ASSERT(solver.solve(chunks) == stored_sum(world.database, chunks));
    }
    const auto known = FromScratch::span_of({sums});
    const auto likely = solver.likely_solved();
    for (const auto message : world.scheme.shape().policies()) {
      for (const auto symbol : chunk_symbols(world.scheme, message)) {
        const auto chunk = chunk_of(world.scheme, symbol);
        const bool is_known = known.coset_of(plain.bits_of({symbol})).none();
        RC_ASSERT(solver.solve({chunk}).has_value() == is_known);
        RC_ASSERT(!is_known || std::ranges::binary_search(likely, chunk));
      }
    }
  }

  World& world;
  Wallet wallet;
  Leakage leakage;
  AnswerSolver solver;
  FromScratch plain;
};

TEST_CASE("Every quick path of counting and solving agrees with solving from scratch",
          "[adversary]") {
  CHECK(rc::check([] {
    const std::vector<std::vector<Flaw>> flaws{
        {}, {}, {Flaw::no_pads}, {Flaw::reused_pads}, {Flaw::unbound_pads}, {Flaw::reused_masks}};
    World world(any_scheme(any_sizes(2, 3, 3)), flaws[any_number(0, 5)], 2, any_seed());
    const auto any_user = [&] {
      TrackedUser user(world, as<Policy>(any_number(0, world.scheme.shape().policy_count() - 1)));
      if (any_number(0, 5) == 0) user.send_many();
      for (auto moves = any_number(0, 3); moves > 0; --moves) {
        any_number(0, 3) == 0 ? user.change() : user.retrieve();
      }
      return user;
    };
    auto user = any_user();
    for (int moves = 0; moves < 5; ++moves) {
      const auto move = any_number(0, 2);
      if (move == 0) user.retrieve();
      if (move == 1) user.change();
      if (move == 2) user.absorb(any_user());
      user.check();
    }
  }));
}

}  // namespace
}  // namespace dapac
