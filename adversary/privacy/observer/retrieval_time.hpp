#pragma once

#include "adversary/privacy/observer/belief.hpp"
#include "adversary/privacy/observer/knowledge.hpp"
#include "adversary/privacy/observer/seen_rows.hpp"
#include "adversary/secrecy/measures/equation.hpp"

namespace dapac {

/// Of a time in microseconds, or of a number of terms.
struct Moments {
  double mean = 0;
  double variance = 0;
};

/// Predicts how long a retrieval took, for each policy that its user may have. That is the time of
/// the slowest server, and the rows of the other servers follow in part from the observer's own.
class RetrievalTime {
 public:
  /// The knowledge has speeds.
  RetrievalTime(const ObserverKnowledge& knowledge, const Key& key);

  /// Whether its predictions can differ between candidates, with the rows or without them.
  [[nodiscard]] bool uses_rows() const { return !relations_.empty(); }
  [[nodiscard]] bool can_tell() const { return uses_rows() || lengths_matter_; }

  /// `own_times` has how long each watched server held its query.
  std::vector<Moments> predict(const SeenRows& seen, std::span<const double> own_times,
                               const Candidates& candidates);

 private:
  /// Another server's row for the user's type is the XOR of some watched rows and some of the e.
  struct Relation {
    const Group* group;
    std::size_t ask;
    std::vector<std::size_t> watched_asks;
    Bits wanted;
  };

  void relate(const Group& group);
  void sample_terms();
  /// For each candidate, replaces a random row among the server's `terms` by the one that it
  /// implies.
  void apply(const Relation& relation, const SeenRows& seen, const Candidates& candidates,
             std::span<Moments> terms) const;
  /// For each of the server's values.
  const std::vector<double>& lengths_for(ServerId server, Policy first);

  const ObserverKnowledge& knowledge_;
  const Scheme& scheme_ = knowledge_.scheme;
  const Speeds& speeds_;
  Key key_;
  bool lengths_matter_ = false;
  std::vector<Relation> relations_;
  /// These are sampled when first needed: the terms of a whole query, and of a row by server and
  /// group.
  std::vector<Moments> query_terms_;
  std::map<std::pair<ServerId, std::size_t>, Moments> row_terms_;
  /// By server and public values.
  std::map<std::pair<ServerId, Policy>, std::vector<double>> lengths_;
};

}  // namespace dapac
