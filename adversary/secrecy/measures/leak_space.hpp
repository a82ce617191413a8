#pragma once

#include "base/fraction.hpp"
#include "base/progress.hpp"
#include "base/subspace.hpp"
#include "protocol/scheme.hpp"

// All that one user can ever learn, decided from a scheme's description. docs/proof.md has the
// argument.
namespace dapac {

/// How a cheater gets past the pads of a single server. Each gives all that the one before does.
enum class Loophole : std::uint8_t { none, reused_pads, no_pads, repeated_queries, repeated_types };

/// All that the servers' flaws leave open.
struct Loopholes {
  Loophole strongest = Loophole::none;
  /// If not, even an honest user gets past them.
  bool pads_are_fresh = true;
  bool revocation_holds = true;

  void add(Loophole loophole) {
    strongest = std::max(strongest, loophole);
    if (loophole == Loophole::no_pads || loophole == Loophole::reused_pads) pads_are_fresh = false;
  }
};

constexpr bool allows_repeats(Loophole loophole) {
  return loophole == Loophole::repeated_types || loophole == Loophole::repeated_queries;
}

/// The loophole that the audit and the best cheater can reckon with. The rule for a witness takes
/// sound servers for granted, so beside one they use none.
inline Loophole usable_loophole(const Scheme& scheme, Loophole loophole) {
  return scheme.witnessed() ? Loophole::none : loophole;
}

/// What keeps a cheater from a group's share of a foreign message.
enum class Obstacle : std::uint8_t {
  /// The group's types fix an attribute in which the message differs.
  own_check,
  lock,
  witness,
  /// A witnessed pair gives one message in a retrieval, and that message's masks cannot be
  /// cancelled.
  one_message
};

/// A way to get a group's share, free of pads, of any message that has the user's `pinned` values.
struct ShareSource {
  std::size_t group = 0;
  /// Set where one server of a larger group gives it alone.
  std::optional<ServerId> server;
  ServerSet pinned{};
  std::size_t share = 0;
  /// Set for a group with `ask`, in which some of its servers may be enough to cancel the pads.
  /// Those are the ones among these that would still answer.
  std::optional<ServerSet> any_of{};
};

/// The span of what some sources give, in one block for each set of attributes. The block of a set
/// holds the XORs over all messages that take, in those attributes, the user's value or one other.
class LeakSpace {
 public:
  /// `lacking` are the attributes for which servers accept no credential of the user's.
  static LeakSpace of_cheaters(const Scheme& scheme, Loophole loophole, ServerSet lacking = {});
  static LeakSpace of_honest_users(const Scheme& scheme, Loopholes loopholes = {});

  [[nodiscard]] const std::vector<ShareSource>& sources() const { return sources_; }
  /// The sources that reach a message which differs from the user's in these attributes.
  [[nodiscard]] std::vector<std::size_t> reaching(ServerSet differing) const;

  /// A basis of the sums of chunks that come free of masks in one block. Single chunks are first.
  [[nodiscard]] std::vector<Bits> gains(ServerSet differing) const;
  /// The source of a witnessed pair, which gives just one message in a retrieval.
  [[nodiscard]] std::optional<std::size_t> witnessed() const { return witnessed_; }
  /// The sources whose sum is `chunks` in one block, kept close to `near`. Not for `any`.
  /// The witnessed one stays as `near` has it, and where it stays in, other chunks may be left.
  [[nodiscard]] std::optional<Bits> sources_for(ServerSet differing, const Bits& chunks,
                                                const Bits& near) const;

  /// The verdict on one block, with its reason.
  struct Case {
    enum class Reason : std::uint8_t { no_group, no_chunk, masks_stay, leak };

    ServerSet differing{};
    Reason reason{};
    /// The sources that are not crossed out.
    std::vector<std::size_t> remaining;
    /// How many chunks' worth come free of masks.
    std::size_t gain = 0;
  };
  /// `totals` adds up these, so a proof that lists them shows what was decided.
  [[nodiscard]] Case judge(ServerSet differing) const;
  /// The servers of a source's group that answer for a message which differs in these attributes.
  [[nodiscard]] ServerSet answering(std::size_t source, ServerSet differing) const;
  /// The most sums of chunks that one retrieval can give of such a message.
  [[nodiscard]] std::size_t most_at_once(ServerSet differing) const;
  /// Why a source does not reach a block, if it does not.
  [[nodiscard]] std::optional<Obstacle> obstacle(std::size_t source, ServerSet differing) const;
  /// What is left of a source's share in a block.
  [[nodiscard]] BinaryShare share_in(std::size_t source, ServerSet differing) const;

  struct Totals {
    /// In messages.
    Fraction leak;
    /// A smallest set of attributes whose block has a gain.
    std::optional<ServerSet> nearest;
  };
  [[nodiscard]] Totals totals(const ProgressHook& progress = {}) const;

 private:
  LeakSpace(const Scheme& scheme, std::vector<ShareSource> sources);

  /// A witnessed message spans the block of its differences and all inside it, so it is of use
  /// only if lone servers can cancel its masks in each of those.
  void find_witnessed_reach();
  [[nodiscard]] bool reaches(std::size_t source, ServerSet differing) const {
    return !obstacle(source, differing);
  }

  /// A bit for each mask, then each chunk, then each source.
  /// `Subspace` eliminates the lowest bits first, so a reduced vector that starts at `first_chunk_`
  /// or later is free of masks. The bits from `first_source_` on record which sources were added up
  /// to make it.
  [[nodiscard]] Bits vector_of(std::size_t source, ServerSet differing) const;
  /// The span of the sources that reach these attributes. No pivot lies among the sources' bits.
  [[nodiscard]] Subspace block(ServerSet differing, std::optional<std::size_t> left_out = {}) const;
  /// How many independent sums of chunks come free of masks in one block.
  [[nodiscard]] std::size_t dimension(ServerSet differing) const;
  [[nodiscard]] const BinaryShare& share_of(std::size_t source) const {
    return scheme_->groups()[sources_[source].group].shares[sources_[source].share];
  }
  [[nodiscard]] bool reaches_a_chunk(ServerSet differing) const;

  const Scheme* scheme_;
  std::vector<ShareSource> sources_;
  std::size_t first_chunk_ = scheme_->mask_count();
  std::size_t first_source_ = first_chunk_ + scheme_->chunk_count();
  std::optional<std::size_t> witnessed_;
  /// By set of differing attributes.
  Bits witnessed_reach_;
};

/// The most of one foreign message that a lone cheater gets, if it knows its own.
struct WorstTheft {
  Fraction one_retrieval;
  Fraction any_number;
  bool operator==(const WorstTheft&) const = default;
};

/// What no strategy can pass.
WorstTheft theft_bound(const Scheme& scheme, Loophole loophole);

}  // namespace dapac
