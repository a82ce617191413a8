#include "cli/report/text/ending.hpp"

#include <fmt/format.h>

#include "base/text/wording.hpp"

namespace dapac {
namespace {

constexpr std::size_t most_warnings_shown = 20;
constexpr std::size_t most_observers_named = 3;

std::string secrecy_fact(const Ending& ending) {
  const auto& totals = ending.secrecy;
  switch (totals.verdict()) {
    case RunSecrecy::not_established:
      return "secrecy not established";
    case RunSecrecy::leaked:
      return size_text(totals.leaked_bytes) +
             (ending.failures.empty() ? " leaked to users, as expected" : " leaked to users");
    case RunSecrecy::not_fully_audited:
      return "secrecy not fully audited";
    case RunSecrecy::not_tested:
      return "secrecy not tested";
    case RunSecrecy::partly_tested:
      return fmt::format("secrecy not tested in {} of {}", totals.untested_steps,
                         count_text(totals.tested_steps + totals.untested_steps, "step"));
    case RunSecrecy::held:
      break;
  }
  return "nothing leaked to users";
}

void add_privacy_facts(const Ending& ending, std::vector<std::string>& facts) {
  if (ending.scores.empty()) facts.emplace_back("privacy not tested");
  for (const auto& [verdict, fact] :
       {std::pair(ObserverVerdict::leak, "{} learned users' hidden attributes"),
        {ObserverVerdict::none_found, "{} found no leak"},
        {ObserverVerdict::too_few_samples, "privacy not tested by {}"}}) {
    std::vector<std::string> names;
    for (std::size_t at = 0; at < ending.scores.size(); ++at) {
      if (ending.scores[at].verdict == verdict) names.push_back(ending.observers[at].name);
    }
    if (names.empty()) continue;
    const auto who =
        names.size() > most_observers_named
            ? count_text(names.size(), "observer")
            : (names.size() == 1 ? "observer " : "observers ") + joined(names, " and ");
    facts.push_back(fmt::format(fmt::runtime(fact), who));
  }
}

}  // namespace

void describe_warnings(Terminal& out, std::span<const std::string> warnings) {
  for (const auto& warning : warnings | std::views::take(most_warnings_shown)) {
    out.line({{"WARN", Tone::warning}, "  " + warning});
  }
  if (warnings.size() > most_warnings_shown) {
    out.line(
        {{"WARN", Tone::warning},
         fmt::format("  And {} more; --json has all.", warnings.size() - most_warnings_shown)});
  }
}

void describe_ending(Terminal& out, const Ending& ending) {
  describe_warnings(out, ending.warnings);
  std::vector<std::string> facts;
  if (!ending.failures.empty()) facts.push_back(count_text(ending.failures.size(), "failure"));
  for (const auto& [outcome, count] : ending.outcomes) {
    if (outcome == Outcome::corrupted) {
      facts.push_back(count_text(count, "wrong message") + " accepted");
    }
    if (outcome == Outcome::detected) {
      facts.push_back(count_text(count, "wrong message") + " detected");
    }
  }
  facts.push_back(secrecy_fact(ending));
  add_privacy_facts(ending, facts);
  if (!ending.warnings.empty()) facts.push_back(count_text(ending.warnings.size(), "warning"));
  out.line({ending.failures.empty() ? Cell("PASS", Tone::good) : Cell("FAIL", Tone::bad),
            "  " + joined(facts, "; "),
            {fmt::format(" (fingerprint {})", ending.fingerprint), Tone::faint}});
}

}  // namespace dapac
