#pragma once

#include <array>
#include <string>

#include "protocol/shape.hpp"

namespace dapac {

constexpr std::size_t max_groups = 300;
constexpr std::size_t max_chunks = 300;
constexpr std::size_t max_masks = 256;

enum class SchemeKind : std::uint8_t {
  paper,
  naive,
  hardened,
  gated,
  witnessed,
  optimal,
  sealed,
  locked
};

constexpr auto keywords(SchemeKind /*tag*/) {
  return std::to_array<std::string_view>(
      {"paper", "naive", "hardened", "gated", "witnessed", "optimal", "sealed", "locked"});
}

/// Common randomness, one chunk long, for each combination of these attributes' values.
struct Mask {
  std::string name;
  ServerSet attributes{};
};

/// What a group serves of one message: the XOR of some of its chunks and some masks.
struct Share {
  std::vector<ChunkIndex> chunks;
  std::vector<std::size_t> masks;
};

/// A scheme as data, for any numbers of values. docs/scheme-files.md says what each part means.
struct Description {
  struct Group {
    /// In rising order.
    std::vector<ServerId> servers;
    Share serve;
    /// Whether its types fix only the public attributes.
    bool reads_all = false;
    /// A third server, which holds a pair to one message in each retrieval.
    std::optional<ServerId> witness{};
    /// The servers whose keys all go into the lock on what it serves.
    ServerSet locked_by{};
  };

  std::string name;
  std::string summary;
  std::vector<std::string> attributes;
  ServerSet public_attributes{};
  std::size_t chunks = 1;
  /// `serve: any`. Group i is then listed with chunk i, and a row names whose share it wants.
  bool users_pick_chunks = false;
  std::vector<Mask> masks;
  std::vector<Group> groups;
  /// Which built-in scheme this is, if any. Only `SchemeChoice` and the formulas read it.
  std::optional<SchemeKind> kind;

  /// The same scheme on as many other attributes: by name if they have its names, else by position.
  [[nodiscard]] Description bound_to(const std::vector<std::string>& names) const;
};

/// `w1`, `w2`, …, or `w` where there is one chunk.
inline std::string chunk_name(const Description& scheme, ChunkIndex chunk) {
  return scheme.chunks == 1 ? "w" : "w" + std::to_string(raw(chunk) + 1);
}

/// The names of a set's members, out of those of all attributes.
inline std::vector<std::string> named(ServerSet set, const std::vector<std::string>& all) {
  return transformed(members(set), [&](ServerId server) { return all[raw(server)]; });
}

/// a, b, c, …
std::vector<std::string> letter_names(std::size_t count);

}  // namespace dapac
