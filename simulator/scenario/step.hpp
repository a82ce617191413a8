#pragma once

#include "actors/events/outcome.hpp"
#include "adversary/secrecy/attacks.hpp"
#include "base/fraction.hpp"
#include "base/overloaded.hpp"
#include "protocol/credential_change.hpp"
#include "simulator/scenario/pacing.hpp"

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
  std::optional<Replica> replica{};
  /// Under `response_us` and `retrieved_us`: the percent, if the figure is a percentile.
  std::optional<Fraction> percentile{};

  [[nodiscard]] bool is_plain() const { return as_typed.empty(); }

  [[nodiscard]] bool caps() const {
    return relation != Relation::at_least && relation != Relation::above;
  }
  [[nodiscard]] bool floors() const {
    return relation != Relation::at_most && relation != Relation::below;
  }
};

/// Named users retrieve, each in the same way.
struct Retrieve {
  std::vector<UserId> users;
  /// What the first of them has when the step begins.
  Policy policy{};
  std::size_t repeats = 1;
  Pacing pacing{};
  Conduct conduct{};
  std::optional<Policy> target{};
  std::optional<UserId> accomplice{};

  [[nodiscard]] const RunsAttack* attack() const { return std::get_if<RunsAttack>(&conduct); }
  [[nodiscard]] bool runs(Attack kind) const {
    return attack() != nullptr && attack()->attack == kind;
  }
  [[nodiscard]] bool is_written() const { return std::holds_alternative<SendsWritten>(conduct); }
};

/// New and honest users retrieve, and leave.
struct Crowd {
  std::size_t size = 1;
  /// If it is above 1, the pacing has a schedule.
  std::size_t repeats = 1;
  Pacing pacing{};
};

/// A user gets new credentials for the `reissued` attributes.
struct Change {
  UserId user{};
  Policy from{};
  Policy to{};
  ServerSet reissued{};
};

/// A user loses its credentials for the `withdrawn` attributes.
struct Revoke {
  UserId user{};
  Policy policy{};
  ServerSet withdrawn{};
};

struct Wait {
  Micros length{};
};

using Action = std::variant<Retrieve, Crowd, Change, Revoke, Wait>;

struct Step {
  Action action;
  std::vector<Expectation> expectations{};
  std::vector<Comparison> comparisons{};

  /// Null in a step of another kind.
  [[nodiscard]] const Retrieve* retrieve() const { return std::get_if<Retrieve>(&action); }
  [[nodiscard]] bool is_crowd() const { return std::holds_alternative<Crowd>(action); }
  [[nodiscard]] bool changes_credentials() const {
    return std::holds_alternative<Change>(action) || std::holds_alternative<Revoke>(action);
  }
  /// Whether nobody in it departs from the protocol.
  [[nodiscard]] bool is_honest() const {
    return retrieve() == nullptr || std::holds_alternative<FollowsProtocol>(retrieve()->conduct);
  }
  /// The named users whom it is about, without any accomplice.
  [[nodiscard]] std::span<const UserId> users() const;
  /// How many users retrieve, and how often each does.
  [[nodiscard]] std::size_t user_count() const;
  [[nodiscard]] std::size_t repeats() const;
  [[nodiscard]] std::size_t retrievals() const { return user_count() * repeats(); }
  /// About the most retrievals that fall due in a second, where that does not depend on when others
  /// end.
  [[nodiscard]] std::optional<double> open_rate() const;
  /// The most retrievals that can be under way at one time.
  [[nodiscard]] std::size_t most_at_once() const;
  /// About how long it lasts at least, in seconds, if no retrieval is quicker than `quickest`.
  [[nodiscard]] double least_seconds(Micros quickest) const;
  /// One at a time, in a step without retrievals.
  [[nodiscard]] const Pacing& pacing() const;

  [[nodiscard]] bool expects_a_percentile() const {
    return std::ranges::any_of(comparisons,
                               [](const Comparison& one) { return one.percentile.has_value(); });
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
