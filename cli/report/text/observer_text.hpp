#pragma once

#include "cli/report/text/phrases.hpp"

namespace dapac {

// What an observer learned, of whom and through what, on the terminal and on the page.

/// `watches a + b`, and what it does not see.
std::string watch_text(const Attributes& attributes, const Observer& observer);
/// How often it guessed the whole policy.
std::string score_text(const ObserverResult& result);
/// The rest, in sentences.
std::vector<std::string> observer_remarks(const ObserverResult& result);
void describe_observer(Terminal& out, const Attributes& attributes, const Observer& observer,
                       const ObserverResult& result);

}  // namespace dapac
