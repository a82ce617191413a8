#pragma once

#include <set>
#include <unordered_map>

#include <boost/container/small_vector.hpp>

#include "adversary/secrecy/measures/held_keys.hpp"
#include "protocol/server.hpp"

namespace dapac {

/// An answered query, and the randomness in its answer.
struct AnsweredQuery {
  ServerId server{};
  std::shared_ptr<const Query> query;
  Series pads = Series::none;
  Series masks = Series::none;
  /// Left out where only the amount that was learned matters.
  std::optional<Answer> answer;
};

inline AnsweredQuery evidence_of(const ServedQuery& served) {
  return {served.server, served.query, served.pads, served.masks, std::nullopt};
}

/// What a user may know without a leak.
struct Entitlement {
  std::vector<Policy> messages;
  /// What it learned of other messages while it had the right to them.
  std::vector<ChunkSum> sums{};
};

/// All that follows from a set of answers, as linear equations over chunks, pads and masks.
class Knowledge {
 public:
  /// What is `granted` counts as known already. Only evidence without answers allows any.
  Knowledge(const Scheme& scheme, Entitlement granted);

  void learn(AnsweredQuery evidence);
  void learn_message(Policy message, ByteView bytes);
  /// What two users know together.
  [[nodiscard]] Knowledge joined(const Knowledge& other) const;
  /// Becomes `joined(other)`, and returns how much of that one or the other knew already, in
  /// chunks. Where it can, it works in place and takes the time of the smaller of the two.
  std::size_t absorb(Knowledge other);
  /// Becomes what the same answers tell a user whose right is now to these messages. All that they
  /// say of the messages granted so far stays granted.
  void change_right_to(std::vector<Policy> messages);
  [[nodiscard]] const Entitlement& granted() const { return granted_; }

  /// Whether the sum follows from what is granted. It must have learned nothing yet.
  [[nodiscard]] bool is_granted(const ChunkSum& chunks) const;
  /// The mutual information between the answers and the messages not granted, in chunks:
  /// rank(chunks, pads, masks) − rank(pads, masks).
  [[nodiscard]] std::size_t learned_chunks() const { return learned_chunks_; }
  /// The memory of what is tangled, which nothing short of solving can foretell.
  [[nodiscard]] std::size_t equation_bytes() const { return unpadded_.bytes(); }
  [[nodiscard]] std::optional<Bytes> solve(const ChunkSum& chunks) const;
  /// Whether the sum is known, or would be to one who had the message `given`.
  [[nodiscard]] bool knows(const ChunkSum& chunks, std::optional<Policy> given) const;
  /// A known sum that a candidate leads: itself alone, or with chunks that are no candidates.
  [[nodiscard]] ChunkSum sum_led_by(ChunkId candidate) const;
  /// The chunks that might be solved, in order.
  [[nodiscard]] std::vector<ChunkId> candidates() const {
    return chunks_of(unpadded_.chunk_pivots());
  }
  /// The candidates that are solved, and very few others, in order.
  [[nodiscard]] std::vector<ChunkId> likely_solved() const {
    return chunks_of(unpadded_.likely_solved());
  }

 private:
  struct RowRef {
    std::uint32_t evidence;
    std::uint32_t row;
    auto operator<=>(const RowRef&) const = default;
  };
  using RowRefs = boost::container::small_vector<RowRef, 2>;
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

  void eliminate_pads(Combination combination);
  void learn_unpadded(const RowRefs& rows);
  void add_unpadded(const Sum& sum, Bytes value);
  void take_off_locks(Series masks);
  [[nodiscard]] Sum symbols_of(const ChunkSum& chunks) const;
  [[nodiscard]] ChunkSum chunks_of(const Sum& symbols) const;
  void drop_granted(Sum& sum) const;
  [[nodiscard]] Entitlement granted_with(const Knowledge& other) const;
  [[nodiscard]] std::size_t known_before(const Knowledge& one, const Knowledge& other) const;
  /// If no equation has a chunk of a message, it makes no difference to them whether it is granted.
  [[nodiscard]] bool mentions(Policy message) const;
  [[nodiscard]] const Knowledge& ungranted();
  [[nodiscard]] Knowledge granting(Entitlement granted) const;
  /// A basis of the known sums that hold only chunks of these messages.
  [[nodiscard]] std::vector<ChunkSum> sums_within(std::span<const Policy> messages) const;

  const Scheme* scheme_;
  Entitlement granted_;
  std::vector<AnsweredQuery> evidence_;
  /// Rows that a pad still hides. Most stay here, and their coefficients are never looked at.
  std::unordered_map<Symbol, Combination, SymbolHash> padded_;
  Eliminator unpadded_;
  HeldKeys keys_{*scheme_};
  /// The locks in those equations that it has no keys for yet.
  std::set<Symbol> shut_locks_;
  /// Zero for evidence without answers.
  std::size_t row_bytes_ = 0;
  std::size_t learned_chunks_ = 0;
  /// From the first change of right on: what some first answers say when nothing is granted. It is
  /// a list of at most one, so that the class can hold itself and still be copied.
  std::vector<Knowledge> ungranted_;
  /// Messages that the answers were found to decide in full.
  std::set<Policy> decided_;
};

}  // namespace dapac
