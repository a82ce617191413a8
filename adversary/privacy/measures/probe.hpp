#pragma once

#include <stdexcept>

#include "protocol/query_builder.hpp"

namespace dapac {

/// The exact answer would take too long, or the client breaks an assumption that it rests on.
class OutOfReach : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The system is too large to probe, which says nothing against its client.
class TooLarge : public OutOfReach {
 public:
  using OutOfReach::OutOfReach;
};

/// Where a chunk index comes from: a slot of a message's permutation, or no permutation at all.
struct IndexSource {
  std::optional<Policy> permutation;
  std::size_t slot = 0;
};

/// Coefficients that hang on the same few coins, and on no others.
struct CoinCluster {
  std::vector<std::size_t> positions;
  /// Their values, one bit each, for every fall of those coins.
  std::vector<std::uint32_t> outcomes;
};

/// How one user's queries depend on its randomness. Positions count through all the servers' rows.
/// The bits of shifts and stamps count as coefficients here.
struct QueryLaw {
  /// The queries when every coin is 0.
  RowsByServer rows;
  std::vector<std::vector<IndexSource>> index_sources;
  Bits offset;
  bool affine = false;
  /// For each coin, the coefficients that it can change.
  std::vector<std::vector<std::size_t>> reach;
  std::vector<CoinCluster> clusters;
};

/// Finds the law by running `client` on chosen coins and permutations, and tests it on others.
/// `most_runs` bounds the work, and another user's law may shorten it. `clusters` is filled in only
/// if the law is not affine.
QueryLaw probe(const Scheme& scheme, const Client& client, Policy user, std::size_t most_runs,
               const QueryLaw* like = nullptr);

/// Fills in the clusters of an affine law.
void add_clusters(QueryLaw& law, const Scheme& scheme, const Client& client, Policy user);

}  // namespace dapac
