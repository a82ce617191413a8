#pragma once

#include <set>

#include "adversary/secrecy/measures/pad_eliminator.hpp"

namespace dapac {

/// What a user may know without a leak.
struct Entitlement {
  std::vector<Policy> messages;
  /// What it learned of other messages while it had the right to them.
  std::vector<ChunkSum> sums{};
};

/// Counts how much some answers say beyond what is granted. It needs only their queries.
class Leakage {
 public:
  Leakage(const Scheme& scheme, Entitlement granted);

  void learn(AnsweredQuery answered) { known_.learn(std::move(answered), granted_.messages); }

  /// What two users know together, worked out from the start.
  [[nodiscard]] Leakage joined(const Leakage& other) const;
  /// Becomes `joined(other)`, and returns how much of that one or the other knew already, in
  /// chunks. Where it can, it works in place and takes the time of the smaller of the two.
  std::size_t absorb(Leakage other);
  /// Becomes what the same answers tell a user whose right is now to these messages. All that they
  /// say of the messages granted so far stays granted.
  void change_right_to(std::vector<Policy> messages);

  [[nodiscard]] const Entitlement& granted() const { return granted_; }
  [[nodiscard]] const std::vector<AnsweredQuery>& answered() const { return known_.pads.queries(); }
  /// Whether the sum follows from what is granted and what was learned.
  [[nodiscard]] bool knows(const ChunkSum& chunks) const;
  /// The mutual information between the answers and the messages not granted, in chunks:
  /// rank(chunks, pads, masks) − rank(pads, masks).
  [[nodiscard]] std::size_t learned_chunks() const { return known_.learned_chunks; }
  /// The memory of its equations, which nothing short of solving can foretell.
  [[nodiscard]] std::size_t equation_bytes() const { return known_.equations.bytes(); }

 private:
  /// What follows from some answers, with the chunks of some messages left out of every equation.
  struct Span {
    explicit Span(const Scheme& used) : scheme(&used), pads(used), keys(used) {}

    void learn(AnsweredQuery answered, std::span<const Policy> left_out);
    /// If no equation has a chunk of a message, leaving that message out changes nothing.
    [[nodiscard]] bool mentions(Policy message) const {
      return equations.mentions(chunk_symbols(*scheme, message));
    }
    /// A basis of the known sums that hold only chunks of these messages.
    [[nodiscard]] std::vector<ChunkSum> sums_within(std::span<const Policy> messages) const;

    const Scheme* scheme;
    PadEliminator pads;
    HeldKeys keys;
    Eliminator equations;
    std::size_t learned_chunks = 0;
  };

  [[nodiscard]] const Scheme& scheme() const { return *known_.scheme; }
  [[nodiscard]] Entitlement granted_with(const Leakage& other) const;
  /// The same answers, counted from the start under another entitlement.
  [[nodiscard]] Leakage granting(Entitlement granted) const;
  [[nodiscard]] std::size_t known_before(const Leakage& one, const Leakage& other) const;
  /// Brings `ungranted_` up to date.
  const Span& ungranted();

  Entitlement granted_;
  /// Leaves out the granted messages, and starts with the granted sums.
  Span known_;
  /// Leaves out nothing. Only a change of right needs it, so it has the answers up to the last one.
  std::optional<Span> ungranted_;
  /// Messages that the answers were found to decide in full.
  std::set<Policy> decided_;
};

}  // namespace dapac
