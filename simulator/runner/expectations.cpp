#include "simulator/runner/expectations.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/json.hpp"
#include "base/text/wording.hpp"

namespace dapac {
namespace {

std::string shown(const Json& value) {
  return value.is_string() ? value.get<std::string>() : dump(value);
}

/// An expectation of nothing says that all went well, and so excuses nothing.
bool expects_some(const Step& step, std::initializer_list<std::string_view> keys) {
  return std::ranges::any_of(step.expectations, [&](const Expectation& expectation) {
    return std::ranges::count(keys, expectation.key) > 0 && !Json::parse(expectation.value).empty();
  });
}

/// The reader leaves counts of 0 out of `outcomes`, so only an outcome that must occur is named.
bool names_outcome(const Step& step, Outcome outcome) {
  return std::ranges::any_of(step.expectations, [&](const Expectation& expectation) {
    const auto value = Json::parse(expectation.value);
    return (expectation.key == "outcome" && value == keyword(outcome)) ||
           (expectation.key == "outcomes" && value.contains(keyword(outcome)));
  });
}

/// Only an upper limit says how often an outcome may occur, and a limit of 0 allows it never.
bool caps_outcome(const Step& step, Outcome outcome) {
  return std::ranges::any_of(step.comparisons, [&](const Comparison& comparison) {
    return comparison.key == "outcomes" && comparison.outcome == outcome && comparison.caps() &&
           comparison.limit > Fraction();
  });
}

/// A floor under the retrievals that succeed is a cap on those that fail.
bool excuses_any_failure(const Step& step) {
  // Every run passes `>= 0`, so that is no floor, whereas `> 0` is one.
  return names_outcome(step, Outcome::mixed) ||
         std::ranges::any_of(step.comparisons, [](const Comparison& comparison) {
           return comparison.key == "outcomes" && comparison.outcome == Outcome::retrieved &&
                  comparison.floors() &&
                  (comparison.limit > Fraction() || comparison.relation == Relation::above);
         });
}

/// Whether retrievals may end in this outcome without failing the run. The rules are under
/// "Expectations" in docs/scenarios.md.
bool is_excused(const Step& step, Outcome outcome) {
  if (names_outcome(step, outcome) || caps_outcome(step, outcome)) return true;
  // Wrong bytes must be allowed by name, even in an attack.
  if (outcome == Outcome::corrupted || outcome == Outcome::detected) return false;
  // The protocol promises a message only to a user who follows it.
  return outcome == Outcome::retrieved || !step.is_honest() || excuses_any_failure(step) ||
         expects_some(step, {"rejections", "silent"});
}

std::string mishap_text(Outcome outcome, std::uint64_t count, const Victims& victims) {
  auto text = victims.names.at(0);
  // A name such as 140 would read as a count.
  if (text.find_first_not_of("0123456789,.") == std::string::npos) text = "user " + text;
  if (outcome == Outcome::corrupted) {
    text += " accepted wrong bytes, and no `expect` allows the outcome `corrupted`";
  } else if (outcome == Outcome::detected) {
    text += " was sent wrong bytes and noticed, and no `expect` allows the outcome `detected`";
  } else {
    text += " did not get its message: " +
            (victims.reason.empty() ? "the answers did not decode to it" : victims.reason);
  }
  if (count == 1) return text;
  return fmt::format("{}. {} ended so too{}", text, count_text(count - 1, "more retrieval"),
                     victims.names.size() == 1
                         ? ""
                         : (count > victims.names.size() ? ", first those of " : ": ") +
                               joined({victims.names.begin() + 1, victims.names.end()}));
}

/// What to know of a step in which users gave up waiting.
std::string timing_text(const Scenario& scenario, Micros timeout, const StepResult& result) {
  return "; the timeout was " + timeout_text(timeout, !scenario.network.timeout) +
         (result.bottleneck() ? "; " + bottleneck_text(scenario, result) : "");
}

bool passes(const Comparison& comparison, Fraction figure) {
  const auto order = figure <=> comparison.limit;
  // In the order of `Relation`.
  const std::array holds{std::is_lteq(order), std::is_gteq(order), std::is_lt(order),
                         std::is_gt(order), std::is_eq(order)};
  return holds.at(raw(comparison.relation));
}

/// Nothing for a figure that the step has no value for.
std::optional<Fraction> figure_for(const Comparison& comparison, const StepResult& result) {
  if (comparison.key == "files") return Fraction(value_at(result.files, comparison.file), 1);
  if (comparison.key == "outcomes") {
    return Fraction(value_at(result.outcomes, comparison.outcome),
                    comparison.as_proportion ? result.retrievals() : 1);
  }
  // A mean is seldom a whole number, so one that is given without a sign is to the microsecond.
  if (result.unrounded.contains(comparison.key) &&
      !(comparison.is_plain() && comparison.key.ends_with(".mean"))) {
    return result.unrounded.at(comparison.key);
  }
  if (comparison.percentile) return std::nullopt;
  if (!comparison.key.starts_with("load.")) return result.figure(comparison.key);
  const auto& all = result.load[raw(comparison.server)];
  const auto& load = comparison.replica ? all.of(*comparison.replica) : all;
  if (comparison.key == "load.busy") return load.busy;
  return Fraction(comparison.key == "load.work_bytes" ? load.work_bytes : load.longest_queue, 1);
}

std::string comparison_failure(const Scenario& scenario, const Comparison& comparison,
                               std::optional<Fraction> figure) {
  auto name = comparison.key + (comparison.file.empty() ? "" : " " + comparison.file);
  if (comparison.key == "outcomes") name = keyword(comparison.outcome);
  if (comparison.key.starts_with("load.")) {
    name += " of " + (comparison.replica ? scenario.name_of(comparison.server, *comparison.replica)
                                         : scenario.attributes[raw(comparison.server)].name);
  }
  auto actual = figure ? figure->text() : "none";
  if (figure && comparison.as_proportion) {
    actual = fmt::format("{} ({})", percent_text(figure->real()), actual);
  }
  if (figure && (comparison.key == "load.busy" || comparison.key == "throughput" ||
                 comparison.key == "offered")) {
    actual = fmt::format("{:.4g}", figure->real());
  }
  if (figure && comparison.key.ends_with(".mean")) actual = fmt::format("{}", figure->decimal());
  return fmt::format("expected {} {}, actual {}", name,
                     comparison.is_plain() ? comparison.limit.text() : comparison.as_typed, actual);
}

/// A crowd never tries to solve, so its `stolen` says nothing of a leak. A cap on a theft excuses
/// no more of a leak than it allows of the theft.
bool excuses_leak(const Scenario& scenario, const Step& step, const StepResult& result) {
  return std::ranges::any_of(step.comparisons, [&](const Comparison& comparison) {
    if (!comparison.caps() || (comparison.is_plain() && comparison.limit == Fraction())) {
      return false;
    }
    // `judge_step` holds the leak to this comparison, so a larger leak fails there.
    if (comparison.key.starts_with("leaked")) return true;
    // The leak is put in the comparison's unit, which is messages or bytes. A plain value excuses a
    // leak of any size, and `add_warnings` points out one that is larger than the theft.
    const Fraction leak(result.leaked_bytes,
                        comparison.key == "stolen" ? scenario.message_bytes : 1);
    return !step.is_crowd() && comparison.key.starts_with("stolen") &&
           (comparison.is_plain() || passes(comparison, leak));
  });
}

}  // namespace

bool is_timed(const Comparison& comparison) {
  const auto number = figure_number(comparison.key);
  return number ? step_figures.at(*number).is_timed()
                : comparison.percentile || comparison.key == "load.busy" ||
                      comparison.key == "load.longest_queue";
}

bool is_excused_by_another_failure(const Step& step, Outcome outcome) {
  const bool is_stated = names_outcome(step, outcome) || caps_outcome(step, outcome) ||
                         (outcome == Outcome::rejected && expects_some(step, {"rejections"})) ||
                         (outcome == Outcome::timed_out && expects_some(step, {"silent"}));
  return outcome != Outcome::retrieved && step.is_honest() && !is_stated &&
         !excuses_any_failure(step) && is_excused(step, outcome);
}

std::string bottleneck_text(const Scenario& scenario, const StepResult& result) {
  const auto found = result.bottleneck().value();
  return bottleneck_text(found, scenario.name_of(found.server, found.replica),
                         result.load[raw(found.server)].of(found.replica).longest_queue);
}

std::vector<std::string> faults_in(const Scenario& scenario, const StepResult& result) {
  std::vector<std::string> faults;
  if (result.wrong_rows > 0) {
    const auto& [server, row, offset] = result.first_wrong_row;
    faults.push_back(row == WrongByte::in_key
                         ? "server " + scenario.attributes[raw(server)].name +
                               " sent a key unlike the audit's"
                         : fmt::format("server {} answered row {} unlike the audit's equation, at "
                                       "offset {}; {} of {} differ",
                                       scenario.attributes[raw(server)].name, row + 1, offset,
                                       count_text(result.wrong_rows, ""),
                                       count_text(result.checked_rows, "checked row")));
  }
  if (result.wrong_decodings > 0) {
    faults.push_back(count_text(result.wrong_decodings, "decoding") +
                     " came out unlike the stored bytes");
  }
  // The secrecy checker counts all that a user can work out, so a larger theft means a bug in the
  // program.
  if (result.stolen_bytes > result.leaked_bytes) {
    faults.push_back(fmt::format("{} bytes were stolen, yet the audit counts only {}",
                                 result.stolen_bytes, result.leaked_bytes));
  }
  return faults;
}

void judge_step(const Scenario& scenario, Micros timeout, RunResult& run) {
  const auto index = run.steps.size() - 1;
  const auto& step = scenario.steps[index];
  const auto& result = run.steps.back();
  const auto victims_of = [&](Cause cause) {
    const auto found = result.victims.find(cause);
    if (found != result.victims.end()) return found->second;
    return step.users().size() == 1 ? Victims{{scenario.users[raw(step.users()[0])].name}, {}}
                                    : Victims{};
  };
  const auto fail = [&](Cause cause, const std::string& what) {
    run.fail({cause, index, victims_of(cause).names}, fmt::format("Step {}: {}.", index + 1, what));
  };

  const auto actual = json_of(names_of(scenario.attributes), result);
  for (const auto& [key, value] : step.expectations) {
    if (dump(actual.at(key)) == value) continue;
    fail(Cause::expectation, fmt::format("expected {} {}, actual {}", key,
                                         shown(Json::parse(value)), shown(actual.at(key))));
  }
  for (const auto& comparison : step.comparisons) {
    const auto figure = figure_for(comparison, result);
    // Over TCP the time is real, so the seed does not decide it.
    if ((figure && passes(comparison, *figure)) ||
        (run.transport == Transport::tcp && is_timed(comparison))) {
      continue;
    }
    fail(Cause::expectation, comparison_failure(scenario, comparison, figure));
  }
  auto cause = result.wrong_rows > 0 ? Cause::wrong_row : Cause::wrong_decoding;
  for (const auto& fault : faults_in(scenario, result)) {
    fail(std::exchange(cause, Cause::wrong_decoding), fault);
  }
  for (const auto& [outcome, count] : result.outcomes) {
    if (is_excused(step, outcome)) continue;
    auto text = mishap_text(outcome, count, victims_of(cause_of(outcome)));
    if (outcome == Outcome::timed_out) text += timing_text(scenario, timeout, result);
    fail(cause_of(outcome), text);
  }
  // What had leaked before this step was judged in the step that leaked it.
  if (result.newly_leaked_bytes > 0 && !excuses_leak(scenario, step, result)) {
    fail(Cause::leak,
         count_text(result.newly_leaked_bytes, "byte") +
             " of other messages leaked, and no `expect` " +
             (step.expects({"leaked_bytes", "leaked_messages", "stolen", "stolen_bytes"})
                  ? "allows for that much"
                  : "names leaked_bytes or stolen"));
  }
}

std::optional<std::string> judge_observer(const Observer& observer, const ObserverResult& result) {
  const auto verdict = result.verdict;
  if (observer.expected ? *observer.expected == verdict : verdict != ObserverVerdict::leak) {
    return std::nullopt;
  }
  const auto& users = result.users.value();
  const auto counts = users.scored == result.guesses
                          ? fmt::format("{} right of {}, by chance {}", result.correct,
                                        result.guesses, result.chance.text())
                          : fmt::format("{} right of {}, by the verified values alone {}",
                                        users.whole.correct, users.scored, users.whole.baseline);
  return fmt::format("Observer {}: expected {}, actual {} ({}).", observer.name,
                     observer.expected ? keyword(*observer.expected) : "no leak", keyword(verdict),
                     counts);
}

}  // namespace dapac
