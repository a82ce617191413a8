#include "cli/report/text/observer_text.hpp"
#include <fmt/format.h>

namespace dapac {

namespace {

std::string channel_text(LeakChannel channel) {
  constexpr auto words = std::to_array<const char*>(
      {"the contents of queries", "the times of queries", "who came back after a lie"});
  return words.at(raw(channel));
}

}  // namespace

std::string watch_text(const Attributes& attributes, const Observer& observer) {
  return fmt::format("watches {}{}{}", server_names(attributes, observer.watches),
                     observer.sees_times ? "" : ", without a clock",
                     observer.sees_queries ? "" : ", and sees only times");
}

std::string score_text(const ObserverResult& result) {
  if (result.users && result.users->scored > result.guesses) {
    const auto& [scored, whole, attributes] = *result.users;
    return fmt::format("{} right of {}; the verified values alone give {}",
                       share_text(whole.correct, scored), count_text(scored, "user"),
                       share_text(whole.baseline, scored));
  }
  if (result.guesses == 0) return "no guess to score";
  const auto [low, high] = result.interval();
  const bool looks_better = result.verdict != ObserverVerdict::leak && low > result.chance.real();
  return fmt::format("{} right in {} ({} to {}); chance is {}{}", percent_text(result.accuracy()),
                     count_text(result.guesses, "guess", "guesses"), percent_text(low),
                     percent_text(high), percent_text(result.chance.real()),
                     looks_better ? ", but a leak takes stronger evidence" : "");
}

std::vector<std::string> observer_remarks(const ObserverResult& result) {
  std::vector<std::string> remarks;
  const bool is_a_leak = result.verdict == ObserverVerdict::leak;
  if (is_a_leak && result.users) {
    const auto scored = result.users->scored;
    remarks.push_back("By attribute, with the verified values alone in brackets: " +
                      joined(transformed(result.users->attributes,
                                         [&](const auto& entry) {
                                           return fmt::format(
                                               "{} {} ({})", entry.first,
                                               share_text(entry.second.correct, scored),
                                               share_text(entry.second.baseline, scored));
                                         })) +
                      ".");
  }
  if (!result.leaks_through.empty()) {
    remarks.push_back("It learned this from " +
                      listed(transformed(result.leaks_through, channel_text)) + ".");
  }
  if (is_a_leak && !result.leaks_through.empty() &&
      !index_of(result.leaks_through, LeakChannel::queries)) {
    remarks.emplace_back(
        "That lies outside the paper's model, and contradicts none of its theorems.");
  }
  if (!result.surest.empty()) remarks.push_back("It is surest of " + listed(result.surest) + ".");
  constexpr auto shuffles = std::to_array<const char*>(
      {"", "A second run, with the named users' hidden values shuffled, confirmed it.",
       "Its evidence went when the named users' hidden values were shuffled, so the schedule gave "
       "it, and not the scheme.",
       "A second run, with the named users' hidden values shuffled, neither confirmed its evidence "
       "nor ruled it out."});
  if (result.shuffled != Shuffled::not_needed) {
    remarks.emplace_back(shuffles.at(raw(result.shuffled)));
  }
  return remarks;
}

void describe_observer(Terminal& out, const Attributes& attributes, const Observer& observer,
                       const ObserverResult& result) {
  out.section("Observer " + observer.name, " " + watch_text(attributes, observer));
  std::vector<Cells> rows{
      {{std::string(keyword(result.verdict)), tone_of(result.verdict)}, score_text(result)}};
  for (const auto& remark : observer_remarks(result)) rows.push_back({"", remark});
  out.table(rows);
}

}  // namespace dapac
