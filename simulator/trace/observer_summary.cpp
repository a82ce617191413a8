#include "simulator/trace/observer_summary.hpp"

#include <sstream>

#include "simulator/trace/saved_value.hpp"

namespace dapac {

namespace {

/// Those with at most two digits before their zeros, so that there are few of any size.
bool is_charted(std::uint64_t retrievals) {
  while (retrievals >= 100 && retrievals % 10 == 0) retrievals /= 10;
  return retrievals > 0 && retrievals < 100;
}

Hits hits_in(const SavedValue& json) { return {json["correct"].count(), json["baseline"].count()}; }

}  // namespace

void ObserverSummary::add_guess(const SavedValue& event) {
  if (event.has("is_right") && is_charted(event["retrievals"].count())) {
    by_retrievals[event["retrievals"].count()].add(event["is_right"].flag(), std::nullopt);
  }
  if (!event.has("correct")) return;
  // A score is kept each time the guesses have grown by an eighth.
  if (by_guesses.size() == 1 ||
      8 * by_guesses.back().guesses > 9 * by_guesses[by_guesses.size() - 2].guesses) {
    by_guesses.push_back(by_guesses.back());
  }
  by_guesses.back().add(event["correct"].flag(), event.has("was_correct")
                                                     ? std::optional(event["was_correct"].flag())
                                                     : std::nullopt);
}

void ObserverSummary::add_verdict(const SavedValue& event) {
  auto& result = verdict_.emplace(
      ObserverResult{by_guesses.back(), event["verdict"].keyword<ObserverVerdict>()});
  // That of an outside program depends on whom it named.
  const auto chance = event.text_at("chance");
  std::uint64_t right = 0;
  std::uint64_t all = 0;
  char stroke = 0;
  if (std::istringstream(chance) >> right >> stroke >> all && right <= all) {
    result.chance = {right, all};
  }
  const auto users = event.find("users");
  if (!users) return;
  result.users = {(*users)["scored"].count(), hits_in(*users),
                  transformed((*users)["attributes"].entries(), [](const SavedValue& one) {
                    return std::pair(std::string(one.key()), hits_in(one));
                  })};
  result.leaks_through =
      transformed(event["leaks_through"].items(), &SavedValue::keyword<LeakChannel>);
  result.shuffled = event["shuffled"].keyword<Shuffled>();
  result.surest = event.texts_at("surest");
}

}  // namespace dapac
