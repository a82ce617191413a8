#pragma once

#include "protocol/query_builder.hpp"

namespace dapac {

/// The choices in a random history that depend on how large the system is.
class Choices {
 public:
  Choices(const Scheme& scheme, Random& random) : scheme_(scheme), random_(random) {}
  Choices(const Choices&) = delete;
  Choices& operator=(const Choices&) = delete;
  virtual ~Choices() = default;

  /// One of so many places: a policy, a row of a query, or a coefficient of a row.
  virtual std::uint64_t place_among(std::uint64_t count) = 0;
  /// Another of `count` values.
  virtual std::uint64_t other_than(std::uint64_t value, std::uint64_t count) = 0;
  /// By how much a malformed length or number is too large.
  virtual std::uint64_t excess() = 0;
  /// Rows that get `wanted`. Each server has as many whatever is wanted.
  virtual RowsByServer rows_for(Policy wanted, std::size_t sparseness) = 0;
  /// May add rows that a server must accept from a user with this policy.
  virtual void lengthen(Rows& rows, ServerId server, Policy claimed) = 0;

 protected:
  const Scheme& scheme_;
  Random& random_;
};

/// With few values, even chances reach every case, and queries are an honest user's whole ones.
class SmallChoices final : public Choices {
 public:
  using Choices::Choices;

  std::uint64_t place_among(std::uint64_t count) override { return random_.below(count); }
  std::uint64_t other_than(std::uint64_t value, std::uint64_t count) override {
    return (value + 1 + random_.below(count - 1)) % count;
  }
  std::uint64_t excess() override { return 1; }
  RowsByServer rows_for(Policy wanted, std::size_t sparseness) override;
  void lengthen(Rows& /*rows*/, ServerId /*server*/, Policy /*claimed*/) override {}
};

/// A bug that needs a large system keeps too few bits of a number, or stops too early. So these
/// favour the ends, and what lies a power of two apart. Queries are short and sparse, to be cheap.
class LargeChoices final : public Choices {
 public:
  /// To one query.
  static constexpr std::size_t most_added_rows = 1200;
  static constexpr std::size_t most_added_coefficients = 400'000;

  using Choices::Choices;

  std::uint64_t place_among(std::uint64_t count) override;
  std::uint64_t other_than(std::uint64_t value, std::uint64_t count) override;
  std::uint64_t excess() override;
  RowsByServer rows_for(Policy wanted, std::size_t sparseness) override;
  void lengthen(Rows& rows, ServerId server, Policy claimed) override;
  /// An honest user's rows for one server, with few coefficients set. Other types than the wanted
  /// one's are left out beyond `most_types`.
  Rows whole_rows_for(Policy wanted, ServerId server, std::size_t most_types);

 private:
  [[nodiscard]] std::vector<Type> wanted_types(ServerId server, Policy wanted) const;
  /// Large ones are the likelier.
  std::uint64_t power_of_two_below(std::uint64_t bound);

  bool has_long_queries_ = random_.below(4) == 0;
};

}  // namespace dapac
