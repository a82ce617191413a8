#pragma once

#include <boost/container/small_vector.hpp>

#include "adversary/secrecy/measures/eliminator.hpp"
#include "protocol/messages.hpp"
#include "protocol/server.hpp"

// What the audit takes an answered row to be: a sum of chunks, masks and pads.
namespace dapac {

struct ChunkId {
  Policy message{};
  ChunkIndex index{};
  auto operator<=>(const ChunkId&) const = default;
};

/// An XOR of distinct chunks, in rising order.
using ChunkSum = std::vector<ChunkId>;

inline Symbol symbol_of(const Scheme& scheme, ChunkId chunk) {
  return {Series::none, raw(chunk.message) * scheme.chunk_count() + raw(chunk.index)};
}

inline ChunkId chunk_of(const Scheme& scheme, Symbol symbol) {
  return {as<Policy>(symbol.number / scheme.chunk_count()),
          as<ChunkIndex>(symbol.number % scheme.chunk_count())};
}

inline Sum symbols_of(const Scheme& scheme, const ChunkSum& chunks) {
  return transformed(chunks, [&](ChunkId chunk) { return symbol_of(scheme, chunk); });
}
inline ChunkSum chunks_of(const Scheme& scheme, const Sum& symbols) {
  return transformed(symbols, [&](Symbol symbol) { return chunk_of(scheme, symbol); });
}
/// A symbol for each chunk of the message.
inline Sum chunk_symbols(const Scheme& scheme, Policy message) {
  return transformed(each<ChunkIndex>(scheme.chunk_count()), [&](ChunkIndex index) {
    return symbol_of(scheme, ChunkId{message, index});
  });
}

using Pads = boost::container::small_vector<Symbol, 2>;

/// The pads in the answer to one row.
Pads pads_in(const Scheme& scheme, ServerId server, Series series, const Row& row);

// Each appends chunks and masks of a row's answer. Pairs are left to cancel.

/// Those of one share that the row picks.
void append_share(const Scheme& scheme, const Group& group, Pick pick, const Row& row, Series masks,
                  Sum& terms);
/// Those of the messages that these coefficients would pick.
void append_picked_terms(const Scheme& scheme, const Row& row, const Bits& coefficients,
                         Series masks, Sum& terms);
/// Those that no coefficient decides, from a server that has verified this value.
void append_fixed_terms(const Scheme& scheme, const Row& row, ServerId server, Value verified,
                        Series masks, Sum& terms);

/// All that the answer to a row is the XOR of.
Sum equation_of(const Scheme& scheme, const ServedQuery& served, const Row& row);

}  // namespace dapac
