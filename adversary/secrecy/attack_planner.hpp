#pragma once

#include <map>

#include "adversary/secrecy/measures/equation.hpp"
#include "adversary/secrecy/measures/leak_space.hpp"

// Turns what a leak space holds into rows to send.
namespace dapac {

/// What to ask of one server: a row by the shares that it picks, the stamp of one, or its key.
struct RowRequest {
  enum class Asks : std::uint8_t { row, stamp, key };
  /// A server answers one request for each of these in a retrieval.
  using Slot = std::tuple<ServerId, Type, Asks, Part>;

  ServerId server{};
  Type type;
  /// Messages, each with the number of a share.
  std::vector<std::pair<Policy, std::size_t>> picked;
  /// The chunk to name, where users pick.
  ChunkIndex chunk{};
  Asks asks = Asks::row;
  Part part{};

  auto operator<=>(const RowRequest&) const = default;
  [[nodiscard]] Slot slot() const { return {server, type, asks, part}; }
};

/// The queries of one retrieval, in turns. Where queries may repeat, rows of one type go in one
/// turn each.
std::vector<std::map<ServerId, Rows>> queries_for(const Scheme& scheme,
                                                  std::span<const RowRequest> requests,
                                                  Loophole loophole);

/// Rows whose answers XOR to `gain`.
struct LeakingRows {
  std::vector<RowRequest> requests;
  ChunkSum gain;
};

/// One user, and one set of sources.
struct AttackPlanner {
  AttackPlanner(const Scheme& used, Loophole used_loophole, Policy user, ServerSet refused = {})
      : scheme(used), loophole(used_loophole), own(user), lacking(refused) {}

  /// Each way to get `chunks`, one of the space's gains for this target: of the target alone if
  /// that can be had, and else of its XOR with the messages between it and the user's. With
  /// `own_known` the user's own may stay in, which lets more thefts share a retrieval.
  [[nodiscard]] std::vector<LeakingRows> ways_to_steal(Policy target, const Bits& chunks,
                                                       bool own_known) const;

  const Scheme& scheme;
  Loophole loophole;
  Policy own;
  ServerSet lacking;
  LeakSpace space = LeakSpace::of_cheaters(scheme, loophole, lacking);
};

/// A theft with few rows, from a message as close to the user's as any that leaks.
struct PlannedAttack {
  Policy user{};
  Policy target{};
  Loophole loophole = Loophole::none;
  LeakingRows leaking;
};

/// It uses `loophole` only if sound servers would give nothing.
std::optional<PlannedAttack> smallest_attack(const Scheme& scheme, Loophole loophole, Policy user);

}  // namespace dapac
