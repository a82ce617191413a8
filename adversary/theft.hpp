#pragma once

#include "audit/equation.hpp"
#include "audit/leak_space.hpp"

// Turns what a leak space holds into rows to send.
namespace dapac {

/// A row for one server, by the messages that it picks.
struct Ask {
  ServerId server{};
  Type type;
  std::vector<Policy> picked;
  /// The chunk to name, where users pick.
  ChunkIndex chunk{};
  auto operator<=>(const Ask&) const = default;
};

Row row_of(const Scheme& scheme, const Ask& ask);

/// Rows whose answers XOR to `gain`.
struct Theft {
  std::vector<Ask> asks;
  ChunkSum gain;
};

/// One user, and one set of taps.
struct Burglary {
  Burglary(const Scheme& used, Loophole way_in, Policy user, ServerSet refused = {})
      : scheme(used), loophole(way_in), own(user), lacking(refused) {}

  /// Each way to get `chunks`, one of the space's gains for this target: of the target alone if
  /// that can be had, and else of its XOR with the messages between it and the user's. With
  /// `own_known` the user's own may stay in, which lets more thefts share a retrieval.
  [[nodiscard]] std::vector<Theft> ways_to_steal(Policy target, const Bits& chunks,
                                                 bool own_known) const;

  const Scheme& scheme;
  Loophole loophole;
  Policy own;
  ServerSet lacking;
  LeakSpace space = LeakSpace::of_cheaters(scheme, loophole, lacking);
};

/// A theft with few rows, from a message as close to the user's as any that leaks.
struct Plot {
  Policy user{};
  Policy target{};
  Loophole loophole = Loophole::none;
  Theft theft;
};

/// It uses `loophole` only if sound servers would give nothing.
std::optional<Plot> find_plot(const Scheme& scheme, Loophole loophole, Policy user);

}  // namespace dapac
