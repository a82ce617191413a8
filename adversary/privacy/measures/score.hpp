#pragma once

#include <array>
#include <optional>
#include <vector>

#include "adversary/privacy/guess.hpp"
#include "adversary/privacy/sighting.hpp"
#include "base/fraction.hpp"
#include "protocol/shape.hpp"

namespace dapac {

enum class ObserverVerdict : std::uint8_t { none_found, too_few_samples, leak };

constexpr auto keywords(ObserverVerdict /*tag*/) {
  return std::to_array<std::string_view>({"none-found", "too-few-samples", "leak"});
}

constexpr double leak_p_value = 1e-6;
constexpr std::uint64_t enough_guesses = 1000;

/// An observer's guesses about users whose attributes were drawn independently.
struct Score {
  std::uint64_t guesses = 0;
  std::uint64_t correct = 0;
  Fraction chance;

  /// A user counts once, so a later guess about it takes the place of the earlier one.
  void add(bool right, std::optional<bool> earlier) {
    guesses += earlier ? 0U : 1U;
    correct += right ? 1U : 0U;
    correct -= earlier.value_or(false) && correct > 0 ? 1U : 0U;
    correct = std::min(correct, guesses);
  }

  [[nodiscard]] double accuracy() const { return Fraction(correct, guesses).real(); }
  /// The exact probability that blind guessing does at least as well.
  [[nodiscard]] double p_value() const;
  /// The exact (Clopper-Pearson) 95% interval of the accuracy, rounded outwards to 4 decimals.
  [[nodiscard]] std::array<double, 2> interval() const;
  /// For a record that has nothing but these counts.
  [[nodiscard]] ObserverVerdict verdict_alone() const;
};

/// For how many users an observer was right, and a guess from the verified values and the
/// population.
struct Hits {
  std::uint64_t correct = 0;
  std::uint64_t baseline = 0;
};

/// Over all honest users, named or not.
struct UserScores {
  std::uint64_t scored = 0;
  Hits whole;
  /// For each hidden one, by name.
  std::vector<std::pair<std::string, Hits>> attributes;
};

/// What became of evidence that rested on named users, once their hidden values were shuffled.
enum class Shuffled : std::uint8_t { not_needed, stayed, went, undecided };

constexpr auto keywords(Shuffled /*tag*/) {
  return std::to_array<std::string_view>({"not-needed", "stayed", "went", "undecided"});
}

/// All that a run says of an observer. The `Score` is of crowds alone.
struct ObserverResult : Score {
  ObserverVerdict verdict = verdict_alone();
  /// Nothing in what an earlier release recorded.
  std::optional<UserScores> users{};
  std::vector<LeakChannel> leaks_through{};
  Shuffled shuffled = Shuffled::not_needed;
  /// After a leak, a few of the users of whom it learned most, each with its policy.
  std::vector<std::string> surest{};
};

/// Servers that pool what they see, and the verdict that a scenario expects of them.
struct Observer {
  std::string name;
  std::vector<ServerId> watches;
  std::optional<ObserverVerdict> expected;

  /// How often a guess from the verified values alone is right about a user of a crowd.
  Fraction chance{};
  bool sees_queries = true;
  bool sees_times = true;

  [[nodiscard]] Watch watch() const { return {watches, sees_queries, sees_times}; }
};

}  // namespace dapac
