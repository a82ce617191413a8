#include "runner/expectations.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/json.hpp"
#include "base/wording.hpp"

namespace dapac {
namespace {

std::string shown(const Json& value) {
  return value.is_string() ? value.get<std::string>() : dump(value);
}

/// An expectation of nothing says that all went well, and so excuses nothing.
bool expects_some(const Step& step, std::initializer_list<std::string_view> keys) {
  return std::ranges::any_of(step.expectations, [&](const Expectation& expectation) {
    const auto value = Json::parse(expectation.value);
    return std::ranges::count(keys, expectation.key) > 0 && !value.empty() && shown(value) != "0";
  });
}

bool names_outcome(const Step& step, Outcome outcome) {
  return std::ranges::any_of(step.expectations, [&](const Expectation& expectation) {
    const auto value = Json::parse(expectation.value);
    return (expectation.key == "outcome" && value == keyword(outcome)) ||
           (expectation.key == "outcomes" && value.contains(keyword(outcome)));
  });
}

}  // namespace

std::vector<std::string> faults_in(const Scenario& scenario, const StepResult& result) {
  std::vector<std::string> faults;
  if (result.wrong_rows > 0) {
    const auto& [server, row, offset] = result.first_wrong_row;
    faults.push_back(fmt::format(
        "server {} answered row {} unlike the audit's equation, at offset {}; {} of {} differ",
        scenario.attributes[raw(server)].name, row + 1, offset, count_text(result.wrong_rows, ""),
        count_text(result.checked_rows, "checked row")));
  }
  if (result.wrong_decodings > 0) {
    faults.push_back(count_text(result.wrong_decodings, "decoding") +
                     " came out unlike the stored bytes");
  }
  if (result.stolen_bytes > result.leaked_bytes) {
    faults.push_back(fmt::format("{} bytes were stolen, yet the audit counts only {}",
                                 result.stolen_bytes, result.leaked_bytes));
  }
  return faults;
}

std::vector<std::string> judge_step(const Scenario& scenario, std::size_t index,
                                    const StepResult& result, Transport transport) {
  const auto& step = scenario.steps[index];
  std::vector<std::string> failures;
  const auto fail = [&](const std::string& what) {
    failures.push_back(fmt::format("Step {}: {}.", index + 1, what));
  };

  const auto actual = json_of(scenario, result);
  for (const auto& [key, value] : step.expectations) {
    if (key == "elapsed_us" && transport == Transport::tcp) continue;
    if (dump(actual.at(key)) == value) continue;
    fail(fmt::format("expected {} {}, actual {}", key, shown(Json::parse(value)),
                     shown(actual.at(key))));
  }
  for (const auto& fault : faults_in(scenario, result)) fail(fault);
  bool unserved = false;
  for (const auto& [outcome, count] : result.outcomes) {
    if (outcome != Outcome::corrupted && outcome != Outcome::detected) {
      unserved = unserved || outcome != Outcome::retrieved;
    } else if (!names_outcome(step, outcome)) {
      fail(fmt::format("{} ended as {}, and no `expect` names that outcome",
                       count_text(count, "retrieval"), keyword(outcome)));
    }
  }
  if (step.is_honest() && unserved &&
      !expects_some(step, {"outcome", "outcomes", "rejections", "silent"})) {
    fail("an honest user did not get its message; the outcomes were " +
         dump(actual.at("outcomes")));
  }
  // A crowd never tries to solve, so its `stolen` says nothing of a leak.
  const bool leak_named = expects_some(step, {"leaked_bytes"}) ||
                          (step.user && expects_some(step, {"stolen", "stolen_bytes"}));
  if (result.newly_leaked_bytes > 0 && !leak_named) {
    fail(count_text(result.newly_leaked_bytes, "byte") +
         " of other messages leaked, and no `expect` names leaked_bytes or stolen" +
         (step.expects({"leaked_bytes", "stolen", "stolen_bytes"}) ? " above 0" : ""));
  }
  return failures;
}

std::optional<std::string> judge_observer(const Observer& observer, const Score& score) {
  const auto verdict = score.verdict();
  if (observer.expected ? *observer.expected == verdict : verdict != Verdict::leak) {
    return std::nullopt;
  }
  return fmt::format("Observer {}: expected {}, actual {} ({} right of {}, by chance {}).",
                     observer.name, observer.expected ? keyword(*observer.expected) : "no leak",
                     keyword(verdict), score.correct, score.guesses, score.chance.text());
}

}  // namespace dapac
