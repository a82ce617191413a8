#pragma once

#include <array>
#include <string>

#include "protocol/field.hpp"
#include "protocol/guard.hpp"
#include "protocol/shape.hpp"

namespace dapac {

constexpr std::size_t max_groups = 300;
constexpr std::size_t max_chunks = 300;
constexpr std::size_t max_shares = 600;
constexpr std::size_t max_masks = 256;
/// In one sum.
constexpr std::size_t max_terms = 64;
/// Finding the servers that learn something tries every set of those in a group with `ask`.
constexpr std::size_t max_asked_servers = 16;

enum class SchemeKind : std::uint8_t {
  paper,
  naive,
  hardened,
  gated,
  witnessed,
  optimal,
  sealed,
  locked,
  striped
};

constexpr auto keywords(SchemeKind /*tag*/) {
  return std::to_array<std::string_view>({"paper", "naive", "hardened", "gated", "witnessed",
                                          "optimal", "sealed", "locked", "striped"});
}

/// Common randomness, one chunk long, for each combination of these attributes' values.
struct Mask {
  std::string name;
  ServerSet attributes{};
};

/// A chunk, a mask, an r or an e by its number from 0, and its factor.
struct Term {
  std::size_t number = 0;
  Factor factor = Factor::one;
  auto operator<=>(const Term&) const = default;
};
using Terms = std::vector<Term>;

/// What a group serves of one message: a sum of some of its chunks and some masks.
struct Share {
  Terms chunks{};
  Terms masks{};
};

/// The coefficients that one server of a group is sent: a sum of the user's random vectors r, and
/// of the vectors e that are 1 at one share of its own message.
struct Ask {
  Terms randoms{};
  Terms wanted{};
  bool operator==(const Ask&) const = default;
};

/// A scheme as data, for any numbers of values. docs/scheme-files.md says what each part means.
struct Description {
  struct Group {
    /// In rising order.
    std::vector<ServerId> servers;
    std::vector<Share> serve;
    /// Whether its types fix only the public attributes.
    bool reads_all = false;
    Guard guard{};
    /// One for each server. With none, their rows XOR to the one share.
    std::vector<Ask> ask{};

    template <class Kind>
    [[nodiscard]] bool has() const {
      return std::holds_alternative<Kind>(guard);
    }
  };

  std::string name;
  std::string summary;
  std::vector<std::string> attributes;
  ServerSet public_attributes{};
  std::size_t chunks = 1;
  Field field;
  /// `serve: any`. Group i is then listed with chunk i, and a row names whose share it wants.
  bool users_pick_chunks = false;
  std::vector<Mask> masks;
  std::vector<Group> groups;
  /// Which built-in scheme this is, if any. Only `SchemeChoice` and the formulas read it.
  std::optional<SchemeKind> kind;
  /// How many servers may collude, where that is known and would be slow to work out.
  std::optional<std::size_t> withstands;

  /// Whether it has an `ask`, a list of shares or a field.
  [[nodiscard]] bool is_general() const;

  /// The same scheme on as many other attributes: by name if they have its names, else by position.
  [[nodiscard]] Description bound_to(const std::vector<std::string>& names) const;
};

/// `w1`, `w2`, …, or `w` where there is one chunk.
inline std::string chunk_name(const Description& scheme, std::size_t chunk) {
  return scheme.chunks == 1 ? "w" : "w" + std::to_string(chunk + 1);
}

/// The names of a set's members, out of those of all attributes.
inline std::vector<std::string> named(ServerSet set, const std::vector<std::string>& all) {
  return transformed(members(set), [&](ServerId server) { return all[raw(server)]; });
}

/// a, b, c, …
std::vector<std::string> letter_names(std::size_t count);

}  // namespace dapac
