#pragma once

#include <functional>
#include <set>
#include <unordered_map>

#include "adversary/secrecy/measures/held_keys.hpp"
#include "protocol/server.hpp"

namespace dapac {

/// An answered query, and the randomness in its answer.
struct AnsweredQuery {
  ServerId server{};
  std::shared_ptr<const Query> query;
  Series pads = Series::none;
  Series masks = Series::none;
};

inline AnsweredQuery evidence_of(const ServedQuery& served) {
  return {served.server, served.query, served.pads, served.masks};
}

/// A row of one of the queries that were added, both counted from 0.
struct RowRef {
  std::uint32_t query;
  std::uint32_t row;

  auto operator<=>(const RowRef&) const = default;
};
using RowRefs = boost::container::small_vector<RowRef, 2>;

/// Turns answered queries into equations over chunks, masks and locks, by finding the sums of rows
/// in which every pad cancels. It knows no bytes and no rights: `Leakage` and `AnswerSolver` each
/// solve these equations in their own way.
class PadEliminator {
 public:
  explicit PadEliminator(const Scheme& scheme) : scheme_(&scheme) {}

  /// Takes one equation: the answers to `rows` XOR to `terms`.
  using EquationSink = std::function<void(Sum terms, const RowRefs& rows)>;
  /// Gives `sink` each equation that the query adds.
  void add(AnsweredQuery answered, const EquationSink& sink);
  /// The locks in its equations under these masks that `keys` open. Each is returned only once.
  Sum take_opened_locks(Series masks, const HeldKeys& keys);

  [[nodiscard]] const std::vector<AnsweredQuery>& queries() const { return queries_; }
  /// Whether it pays to add these queries to `other`, and not the other way round. The order of
  /// equations decides which XORs are shown as a leak, so a small saving does not count.
  [[nodiscard]] bool is_much_shorter_than(const PadEliminator& other) const {
    constexpr std::size_t least_saving = 256;
    return queries_.size() + least_saving < other.queries_.size();
  }

 private:
  /// A sum of answer rows, and the pads that are left in it.
  struct Combination {
    Pads pads;
    RowRefs rows;
  };
  struct SymbolHash {
    std::size_t operator()(Symbol symbol) const noexcept {
      return raw(symbol.series) + symbol.number;
    }
  };

  /// Whether earlier rows cancel all its pads. If they do not, it is kept for later ones.
  bool cancel_pads(Combination& combination);
  [[nodiscard]] Sum terms_of(const RowRefs& rows) const;

  const Scheme* scheme_;
  std::vector<AnsweredQuery> queries_;
  /// By their highest pad. Most rows stay here, and their coefficients are never looked at.
  std::unordered_map<Symbol, Combination, SymbolHash> padded_;
  std::set<Symbol> shut_locks_;
};

}  // namespace dapac
