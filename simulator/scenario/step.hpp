#pragma once

#include "actors/events/outcome.hpp"
#include "adversary/secrecy/attacks.hpp"
#include "base/fraction.hpp"
#include "protocol/credential_change.hpp"

namespace dapac {

enum class UserId : std::uint32_t {};

/// A key of a step's result that is no number, and the value that it must have, as JSON.
struct Expectation {
  std::string key;
  std::string value;
};

enum class Relation : std::uint8_t { at_most, at_least, below, above, equal };

constexpr auto keywords(Relation /*tag*/) {
  return std::to_array<std::string_view>({"<=", ">=", "<", ">", "="});
}

/// A comparison that a figure of a step's result must pass.
struct Comparison {
  std::string key;
  /// Under `outcomes`: which one is counted, and whether as a proportion of all retrievals.
  Outcome outcome{};
  bool as_proportion = false;
  Relation relation = Relation::equal;
  Fraction limit{};
  /// Empty for a plain value, with no sign.
  std::string as_typed{};
  /// Under `files`: which one is counted.
  std::string file{};
  /// Under `load`: whose.
  ServerId server{};

  [[nodiscard]] bool is_plain() const { return as_typed.empty(); }

  [[nodiscard]] bool caps() const {
    return relation != Relation::at_least && relation != Relation::above;
  }
  [[nodiscard]] bool floors() const {
    return relation != Relation::at_most && relation != Relation::below;
  }
};

struct Step {
  /// None for a crowd.
  std::vector<UserId> users;
  /// What the first of them has when the step begins, if that is not what it started with.
  std::optional<Policy> policy;
  /// Each user's repeats, or the size of the crowd; 0 in a change or a wait.
  std::size_t count = 1;
  std::size_t concurrency = 1;
  /// Retrievals a second. They then begin at random, however many are under way.
  std::optional<Fraction> arrivals;
  /// Set in a step that only lets time pass. It counts as a crowd of nobody.
  std::optional<Micros> wait;
  std::optional<CredentialChange> change;
  std::optional<Attack> attack;
  std::optional<Policy> target;
  ServerId server{};
  std::optional<UserId> accomplice;
  std::shared_ptr<const WrittenQueries> written;
  std::vector<Expectation> expectations;
  std::vector<Comparison> comparisons;

  [[nodiscard]] bool is_crowd() const { return users.empty(); }
  [[nodiscard]] bool is_honest() const { return !attack && !written; }
  [[nodiscard]] std::size_t retrievals() const {
    return count * std::max<std::size_t>(users.size(), 1);
  }
  [[nodiscard]] bool equates(std::initializer_list<std::string_view> keys) const {
    return std::ranges::any_of(comparisons, [&](const Comparison& comparison) {
      return comparison.is_plain() && std::ranges::count(keys, comparison.key) > 0;
    });
  }
  [[nodiscard]] bool expects(std::initializer_list<std::string_view> keys) const {
    return std::ranges::find_first_of(comparisons, keys, {}, &Comparison::key) != comparisons.end();
  }
};

}  // namespace dapac
