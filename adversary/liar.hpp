#pragma once

#include <map>

#include "base/fraction.hpp"
#include "protocol/server.hpp"

namespace dapac {

struct Lie {
  /// It spoils the rows whose types fix at least these values, or a key that comes with no row.
  Type rows;
  /// XORed onto the start of each such row. With none, random bytes cover the row.
  Bytes pattern;
  /// For each query.
  Billionths chance = Billionths::certain;
  /// It lies from this time on, for `length` or else to the end of the run.
  Micros at{};
  std::optional<Micros> length{};
  /// With none, all of the server's replicas tell it.
  std::optional<Replica> replica{};

  [[nodiscard]] bool is_told_by(Replica one) const { return replica.value_or(one) == one; }
  [[nodiscard]] bool is_told_at(Micros time) const {
    return time >= at && (!length || time < at + *length);
  }

  [[nodiscard]] bool hits(const Shape& shape, Type type) const {
    return contains(type.fixed, rows.fixed) &&
           shape.first_like(type.member, rows.fixed) == rows.member;
  }
};

/// An answer as a liar sends it.
struct SpoiltAnswer {
  Frame reply;
  std::vector<std::size_t> rows;
};

/// Stands between an honest server and its users.
struct Liar {
  Lie lie;
  Key key;

  /// Whether it lies in its answer to the query with this ticket.
  [[nodiscard]] bool lies_to(Ticket ticket) const;
  /// Nothing if it lets this answer pass. The ticket decides all that is random, so that the same
  /// query gets the same answer.
  [[nodiscard]] std::optional<SpoiltAnswer> spoil(const Shape& shape, const Rows& rows,
                                                  const Frame& reply) const;
};

using Liars = std::map<ServerId, Liar>;

}  // namespace dapac
