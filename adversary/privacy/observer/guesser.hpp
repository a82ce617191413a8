#pragma once

#include <deque>
#include "adversary/privacy/observer/gap_evidence.hpp"
#include "adversary/privacy/observer/learned_evidence.hpp"
#include "adversary/privacy/observer/return_evidence.hpp"
#include "adversary/privacy/observer/row_evidence.hpp"
#include "adversary/privacy/sighting.hpp"

namespace dapac {

/// How a curious server thinks. It keeps a belief about each holder, from its view and nothing
/// else.
class Guesser {
 public:
  /// Of the holders' latest queries, which it keeps until they come again.
  static constexpr std::size_t most_kept_bytes = std::size_t{64} << 20;

  Guesser(ObserverKnowledge knowledge, const Key& key);
  Guesser(const Guesser&) = delete;
  Guesser& operator=(const Guesser&) = delete;
  ~Guesser() = default;

  /// It guesses once for each retrieval, when every watched server has had a query of it.
  std::optional<Guess> see(const Sighting& sighting);

 private:
  struct SeenQuery {
    Policy claimed{};
    Frame frame;
    std::optional<Micros> came;
    Replica replica{};
    std::optional<Micros> left{};
  };

  struct Retrieval {
    Sequence sequence{};
    /// For each watched server.
    std::vector<std::optional<SeenQuery>> queries{};
    /// The types of the rows that a watched server spoilt, if that can make the user retry.
    std::vector<Type> spoilt{};

    [[nodiscard]] bool is_whole() const {
      return !queries.empty() && std::ranges::all_of(queries, &std::optional<SeenQuery>::has_value);
    }
  };

  struct Record {
    /// The first of its candidates.
    Policy known{};
    std::uint64_t retrievals = 0;
    Belief belief;
    Retrieval latest;
    /// The one before, until the latest is whole.
    std::optional<Retrieval> previous;
  };

  Guess study(Holder holder, Record& record);
  /// Weighs when the latest retrieval came. Returns whether that may be a retry.
  bool study_return(Record& record);
  void study_gap(Record& record, Micros gap);
  void study_rows(Record& record, bool may_be_a_retry);
  void keep_or_drop_frames(Holder holder, Retrieval& retrieval);
  [[nodiscard]] static std::vector<Rows> rows_of(const Retrieval& retrieval);
  Candidates candidates_like(Policy first);

  ObserverKnowledge knowledge_;
  const Scheme& scheme_ = knowledge_.scheme;
  ServerSet hidden_ = scheme_.shape().all() - knowledge_.known();
  BlindGuesses blind_;
  std::optional<RowEvidence> rows_;
  std::optional<LearnedEvidence> learned_;
  std::optional<RetrievalTime> times_;
  GapEvidence gaps_;
  ReturnEvidence returns_;
  Key key_;
  std::unordered_map<Holder, Record, HolderHash> records_;
  /// These two are filled when first needed.
  std::vector<Policy> distances_;
  std::unordered_map<Policy, std::vector<float>> priors_;
  /// With the oldest first.
  std::deque<std::pair<RetrievalId, std::size_t>> kept_frames_;
  std::size_t kept_bytes_ = 0;
};

}  // namespace dapac
