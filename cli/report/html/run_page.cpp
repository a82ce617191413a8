#include <boost/algorithm/string/replace.hpp>

#include "cli/report/html/html.hpp"
#include "cli/report/html/page.hpp"
#include "cli/report/html/pictures.hpp"
#include "cli/report/html/run_cards.hpp"
#include "cli/report/text/observer_text.hpp"
#include "cli/report/text/phrases.hpp"
#include "cli/report/text/trace_text.hpp"

namespace dapac {
namespace {

constexpr std::size_t most_figures = 12;
constexpr std::size_t most_mapped_chunks = 10'000;

std::string title_of(const TraceSummary::StepSummary& step) {
  return fmt::format("Step {}: {}", step.number, step.title);
}

Markup sequence_section(const TraceSummary& summary) {
  Markup figures;
  std::size_t shown = 0;
  for (const auto& step : summary.steps) {
    if (!step.excerpt || step.excerpt->flights.empty()) continue;
    const auto& excerpt = *step.excerpt;
    ++shown;
    const auto kept = std::min(excerpt.retrievals_begun, Excerpt::most_retrievals);
    std::string caption;
    if (excerpt.failure && step.retrievals > 1) {
      caption = fmt::format("The first of {} that ended as {}. ",
                            count_text(value_at(step.outcomes, *excerpt.failure), "retrieval"),
                            keyword(*excerpt.failure));
    } else if (kept < step.retrievals) {
      caption = fmt::format("A sample: the first {} of {}. ", kept,
                            count_text(step.retrievals, "retrieval"));
    }
    if (excerpt.cut_short) {
      caption += fmt::format("Only the first {} are drawn.",
                             count_text(excerpt.flights.size(), "message"));
    }
    figures += figure(title_of(step), sequence_diagram(summary.setup, excerpt), caption);
  }
  auto body = gallery(figures);
  const auto changes = static_cast<std::size_t>(
      std::ranges::count(summary.steps, 0U, &TraceSummary::StepSummary::retrievals));
  if (shown + changes < summary.step_count) {
    body += note(fmt::format("A sample: {} of {}.", shown, count_text(summary.step_count, "step")));
  }
  return section("sequence", "Messages",
                 "Time runs down the page. Long waits are drawn shorter, and close events further "
                 "apart, than the clock has them.",
                 body);
}

Markup rows_section(const TraceSummary& summary) {
  Markup body;
  bool users_pick_chunks = false;
  for (const auto& step : summary.steps) {
    if (!step.excerpt || step.excerpt->requests.empty()) continue;
    for (const auto& row : step.excerpt->requests.front().rows) {
      users_pick_chunks = users_pick_chunks || !row.chunks.empty();
    }
    body +=
        markup("<details{}><summary>{}</summary>{}</details>\n", body.source.empty() ? " open" : "",
               title_of(step), figure({}, row_tables(summary.setup, *step.excerpt)));
  }
  if (body.source.empty()) {
    return section(
        "rows", "Rows and pads", "",
        note(summary.setup.level == TraceLevel::summary
                 ? "This trace is at level summary, which leaves the rows out. Level full has "
                   "them: run with --trace-level full."
                 : "The rows are shown only for a small system whose queries reached a server."));
  }
  const auto* terms = users_pick_chunks
                          ? "w is a chunk, marked with its message and its number from 1"
                          : "x is what the row's group serves of a message, with the share's "
                            "number where it serves several";
  return section("rows", "Rows and pads",
                 fmt::format("The first retrieval of a step: {}, and s is a pad. Shaded rows share "
                             "a pad, which cancels in their sum.",
                             terms),
                 body);
}

Markup theft_section(const TraceSummary& summary) {
  // Each user's latest step shows all that it has gathered. Thieves come first.
  std::map<std::string, const TraceSummary::StepSummary*> latest;
  for (const auto& step : summary.steps) {
    if (!step.user.empty() && !step.outcome.empty()) latest[step.user] = &step;
  }
  auto steps = transformed(latest, [](const auto& entry) { return entry.second; });
  std::ranges::sort(steps, {},
                    [](const auto* step) { return std::pair(step->loot.empty(), step->number); });

  const auto policies = summary.setup.shape.policy_count();
  const auto room = std::clamp<std::size_t>(
      most_mapped_chunks / (most_mapped_messages * summary.setup.chunks), 1, most_figures);
  Markup figures;
  for (const auto* step : steps | std::views::take(room)) {
    auto caption =
        step->leaked_bytes == 0
            ? (summary.secrecy.untested_steps + summary.secrecy.wrong_rows > 0
                   ? "No chunk of another message was stolen."
                   : "Nothing leaked.")
            : size_text(step->leaked_bytes) +
                  (step->loot.empty()
                       ? " leaked, all of it in XORs of several chunks."
                       : " leaked. Each stolen chunk was found equal to the stored bytes.");
    for (const auto& loot : step->loot | std::views::take(4)) {
      if (!loot.content.empty()) {
        caption += fmt::format(" Of {}, {}.", policy_text(summary.setup.attributes, loot.message),
                               boost::replace_all_copy(loot.content, "\n", "; "));
      }
    }
    if (policies > most_mapped_messages) {
      caption += fmt::format(" A sample: {} of {}.", most_mapped_messages,
                             count_text(policies, "message"));
    }
    figures += figure(fmt::format("{} after step {}", step->user, step->number),
                      theft_map(summary.setup, *step), caption);
  }
  if (steps.empty()) return {};
  auto body = gallery(figures);
  if (steps.size() > room) {
    body += note(fmt::format("A sample: {} of {}.", room, count_text(steps.size(), "user")));
  }
  return section("loot", "Owned and stolen",
                 "Each named user's own message, and the chunks of others that it solved for.",
                 body);
}

Markup lie_section(const TraceSummary& summary) {
  if (summary.setup.liars.empty()) return {};
  const auto lies = transformed(summary.setup.liars, [&](const auto& liar) {
    return fmt::format("Server {} {}.", summary.setup.attributes[raw(liar.first)].name,
                       liar.second);
  });
  return section("lies", "Lies", joined(lies, " "), figure({}, table(lie_rows(summary))));
}

Markup replica_loads(const TraceSummary& summary) {
  const auto& setup = summary.setup;
  if (!setup.replicas.need_routes() || setup.cores.empty() || !summary.worst_service) return {};
  std::vector<Cells> rows{heading({"server", "cores", "busy", "XORed", "longest queue"})};
  for (const auto& load : summary.worst_service->loads) {
    rows.push_back({setup.name_of(load.server, load.replica),
                    count_text(setup.cores[setup.replicas.place_of(load.server, load.replica)], ""),
                    percent_text(load.busy), size_text(load.work_bytes),
                    count_text(load.longest_queue, "")});
  }
  return figure(fmt::format("Each replica's load in step {}", summary.worst_service->step),
                table(rows));
}

Markup load_section(const TraceSummary& summary) {
  constexpr std::uint64_t fewest_charted = 20;
  const auto& timeline = summary.timeline;
  std::uint64_t responses = 0;
  for (const auto& period : timeline.periods()) responses += period.responses;
  const auto loads = replica_loads(summary);
  if (responses < fewest_charted) {
    return loads.source.empty()
               ? loads
               : section("load", "Time and load", "Too few retrievals ended for a chart.", loads);
  }
  auto figures = figure("Response times", response_chart(timeline),
                        "Each retrieval counts when it ends. Where none ended, there is a gap.");
  if (const auto queues = queue_chart(timeline, summary.setup); !queues.source.empty()) {
    figures += figure("Queues", queues, "A server at which no query waited is left out.");
  }
  return section("load", "Time and load",
                 "Each point stands for " + duration_text(timeline.period_length()) + ".",
                 markup("{}{}", gallery(figures), loads));
}

Markup observer_section(const TraceSummary& summary) {
  Markup figures;
  for (std::size_t at = 0; at < std::min(summary.observers.size(), most_figures); ++at) {
    const auto& observer = summary.setup.observers[at];
    const auto& seen = summary.observers[at];
    const auto result = seen.result();
    figures += figure(
        fmt::format("{} {}: {}", observer.name, watch_text(summary.setup.attributes, observer),
                    keyword(result.verdict)),
        accuracy_chart(seen), score_text(result) + ". " + joined(observer_remarks(result), " "));
  }
  if (summary.observers.empty()) return {};
  auto body = gallery(figures);
  if (summary.observers.size() > most_figures) {
    body += note(fmt::format("A sample: {} of {}.", most_figures,
                             count_text(summary.observers.size(), "observer")));
  }
  return section("observers", "Curious servers",
                 "How often each observer guessed all of a user's hidden attributes.", body);
}

}  // namespace

std::string run_page(const TraceSummary& summary) {
  const auto& setup = summary.setup;
  auto facts = system_text(setup) + ". ";
  if (setup.replicas.need_routes()) {
    facts += "Replicas: " + replicas_text(setup.attributes, setup.replicas) + ". ";
  }
  if (!setup.flaws.empty()) facts += "Deliberate flaws: " + joined(setup.flaws) + ". ";
  if (!setup.programs.empty()) facts += "Outside programs played " + listed(setup.programs) + ". ";
  if (summary.passed) {
    facts += fmt::format("The run {} (fingerprint {}).",
                         *summary.passed ? "went as its scenario expects" : "failed",
                         summary.fingerprint);
  } else {
    facts += "The trace is cut off before the run ends.";
  }
  auto totals = figure({}, table(step_rows(summary)),
                       setup.formula_rate.empty()
                           ? ""
                           : "The scheme's formula gives a rate of " + setup.formula_rate +
                                 (setup.has_locks() ? ", leaving out the keys." : "."));
  totals += figure({}, table(server_rows(summary)));
  totals += figure({}, table(total_rows(summary), false));
  return page({setup.name, setup.description, facts, run_cards(summary), summary.failures,
               summary.warnings},
              markup("{}{}{}{}{}{}{}{}", lie_section(summary), load_section(summary),
                     sequence_section(summary),
                     group_section(setup.attributes, setup.public_attributes, setup.groups),
                     rows_section(summary), theft_section(summary), observer_section(summary),
                     section("totals", "Totals", "Counted over the whole trace.", totals)));
}

}  // namespace dapac
