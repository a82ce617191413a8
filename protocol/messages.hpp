#pragma once

#include <variant>
#include <vector>

#include "base/bits.hpp"
#include "base/bytes.hpp"
#include "protocol/scheme.hpp"

namespace dapac {

/// One requested combination: a coefficient for each share of each message of a type, and perhaps a
/// chunk for each message.
struct Row {
  Type type;
  Bits coefficients;
  std::vector<ChunkIndex> chunks;
  /// Set in a row of a witnessed pair.
  std::optional<Shift> shift{};
  /// Set in the row for its witness, which has nothing else.
  std::optional<Stamp> stamp{};
  /// Under a field, or from a lone server with a list of shares, a type has several rows.
  Part part{};

  static Row for_stamp(Stamp number) { return {{}, {}, {}, {}, number}; }
  bool operator==(const Row&) const = default;
};

using Rows = std::vector<Row>;

struct Query {
  RetrievalId retrieval;
  /// The value that the user claims for this server's attribute.
  Value value{};
  Rows rows;
  /// The values that it claims for the public attributes, other than the server's own.
  std::vector<Value> shown{};
  bool operator==(const Query&) const = default;
};

/// One padded chunk for each row, left in the frame that carried it.
struct Answer {
  Frame frame;
  ByteView payload;
  std::size_t row_count = 0;
  /// Empty unless the server locks a group.
  ByteView key{};

  /// `chunk_bytes` may be more than the frame has of each row, under a virtual payload.
  [[nodiscard]] std::size_t download_bytes(std::size_t chunk_bytes) const {
    return row_count * chunk_bytes + key.size();
  }

  [[nodiscard]] ByteView row(std::size_t number) const {
    const auto row_bytes = payload.size() / row_count;
    return payload.subspan(number * row_bytes, row_bytes);
  }
};

enum class Refusal : std::uint8_t {
  bad_credential,
  foreign_policy,
  duplicate_type,
  unknown_type,
  malformed,
  retrieval_reused,
  revoked,
  wrong_route,
};

constexpr auto keywords(Refusal /*tag*/) {
  return std::to_array<std::string_view>({"bad-credential", "foreign-policy", "duplicate-type",
                                          "unknown-type", "malformed", "retrieval-reused",
                                          "revoked", "wrong-route"});
}

constexpr std::string_view refusal_cause(Refusal refusal) {
  constexpr auto causes = std::to_array<std::string_view>({
      "no credential for the claimed value",
      "a row asks about a value that was not verified",
      "two rows name the same type",
      "a row's type is not in the scheme",
      "a length or an index is wrong",
      "the sequence number was used before",
      "the credential was withdrawn",
      "the query has no route that names this replica",
  });
  static_assert(causes.size() == keywords(Refusal{}).size());
  return causes.at(raw(refusal));
}

/// The end of a query's tag. A reply repeats it, so a late reply is never taken for a new one.
enum class Ticket : std::uint64_t {};

struct Reply {
  Ticket ticket{};
  std::variant<Refusal, Answer> content;
};

}  // namespace dapac
