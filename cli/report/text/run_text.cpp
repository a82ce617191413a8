#include "cli/report/text/run_text.hpp"

#include <sstream>

#include <fmt/format.h>

#include "base/text/wording.hpp"
#include "cli/report/text/ending.hpp"
#include "cli/report/text/load_text.hpp"
#include "cli/report/text/observer_text.hpp"
#include "cli/report/text/phrases.hpp"
#include "cli/report/text/program_text.hpp"
#include "cli/report/text/step_headline.hpp"
#include "simulator/runner/expectations.hpp"
#include "simulator/runner/trace_events.hpp"
#include "simulator/scenario/formulas.hpp"

namespace dapac {
namespace {

constexpr std::size_t most_loot_lines = 8;
constexpr std::size_t most_leaked_sum_lines = 4;

Cell server_account(const Scenario& scenario, const Step& step, const ServerTally& tally) {
  std::vector<std::string> parts;
  const auto times = [](std::uint64_t count) {
    return count > 1 ? " " + count_text(count, "time") : "";
  };
  if (tally.answers > 0) {
    auto given = count_text(tally.rows, "row");
    if (tally.payload_bytes > tally.rows * scenario.chunk_bytes()) {
      given = (tally.rows > 0 ? given + " and " : "") + count_text(tally.answers, "key");
    }
    parts.push_back(fmt::format("answered{}{}{}, {}", times(tally.answers),
                                tally.answers > 1 ? ": " : " ", given,
                                size_text(tally.payload_bytes)));
  }
  if (tally.refusal) {
    parts.push_back(fmt::format("refused{}, {}: {}", times(tally.refusals), keyword(*tally.refusal),
                                refusal_cause(*tally.refusal)));
  }
  if (tally.silences > 0) {
    parts.push_back("was silent" +
                    (tally.silences == 1 && !parts.empty() ? " once" : times(tally.silences)));
  }
  if (tally.longest_on_uplink > Micros{}) {
    parts.push_back("replies queued for up to " + duration_text(tally.longest_on_uplink));
  }
  if (tally.victims > 0) {
    parts.push_back(
        fmt::format("lied to {} in {}",
                    step.users().size() == 1 ? scenario.users[raw(step.users().front())].name
                                             : count_text(tally.victims, "user"),
                    tally.spoilt_rows > 0 ? count_text(tally.spoilt_rows, "row") : "its key"));
    return {joined(parts, "; "), Tone::bad};
  }
  if (parts.empty()) return {"was sent nothing", Tone::faint};
  return {joined(parts, "; "), tally.refusal || tally.silences > 0 ? Tone::warning : Tone::plain};
}

Cell outcome_account(const Step& step, const StepResult& result) {
  constexpr auto meanings = std::to_array<std::string_view>(
      {"the message arrived intact", "a server refused", "a server stayed silent",
       "no server refused, but the user got no message that it has a right to",
       "wrong bytes were accepted", "the signature failed, so the bytes were thrown away"});
  const auto outcome = result.outcome();
  const bool is_one = result.retrievals() == 1;
  auto text = is_one ? std::string(keyword(outcome)) : counts_text(result.outcomes);
  if (!step.pacing().is_spread_out() || !result.figure("response_us.max")) {
    text += " in " + duration_text(result.elapsed);
  } else if (is_one) {
    text += fmt::format(" in {}, having arrived after {}", duration_text(result.max_response),
                        duration_text(result.elapsed - result.max_response));
  } else {
    // Much of that time may have passed with nobody there.
    text += fmt::format(" within {} of the step's start", duration_text(result.elapsed));
  }
  if (outcome != Outcome::mixed) text += fmt::format(": {}", meanings.at(raw(outcome)));
  if (const auto damage = result.first_damage) {
    return {text + fmt::format("; {} wrong from offset {}{}", count_text(damage->bytes, "byte"),
                               damage->offset, result.retrievals() > 1 ? " in the first" : ""),
            Tone::bad};
  }
  return {text, outcome == Outcome::retrieved ? Tone::good : Tone::warning};
}

Cell secrecy_account(const Scenario& scenario, const StepResult& result) {
  if (result.wrong_rows > 0) {
    return {"not established: answers differ from the audit's equations", Tone::bad};
  }
  if (result.leaked_bytes == 0 && !result.tests_secrecy) {
    return {"not tested: no retrieval heard from every server", Tone::warning};
  }
  if (result.leaked_bytes == 0) {
    const auto never_heard = [](const ServerTally& tally) {
      return tally.silences > 0 && tally.answers + tally.refusals == 0;
    };
    return {fmt::format(
                "nothing leaked about other messages{}; {} checked",
                std::ranges::any_of(result.servers, never_heard) ? " in the answers that came" : "",
                count_text(result.checked_rows, "row")),
            Tone::good};
  }
  auto text = size_text(result.leaked_bytes) + " of other messages leaked";
  if (result.newly_leaked_bytes != result.leaked_bytes) {
    text += fmt::format(" so far, {} in this step", size_text(result.newly_leaked_bytes));
  }
  if (!scenario.files.empty() && !result.loot.empty()) {
    text += fmt::format("; {} of files exposed", size_text(result.exposed_file_bytes));
  }
  return {text, Tone::bad};
}

/// Only a revocation can make a user's own message one that it must not have.
bool is_own_message(const Retrieve& step, Policy message) {
  return step.users.size() == 1 && !step.accomplice && step.policy == message;
}

void add_loot(std::vector<Cells>& rows, const Scenario& scenario, const Retrieve& step,
              const StepResult& result) {
  for (const auto& loot : result.loot | std::views::take(most_loot_lines)) {
    const Fraction proportion(loot.chunks.size(), scenario.scheme.chunk_count());
    std::istringstream lines(
        loot.content.empty() ? fmt::format("{} begins {}",
                                           scenario.scheme.chunk_count() > 1
                                               ? chunk_text(scenario.scheme, loot.chunks.front())
                                               : "it",
                                           loot.first_bytes)
                             : loot.content);
    std::string proof;
    std::getline(lines, proof);
    rows.push_back(
        {{&loot == result.loot.data() ? "stolen" : "", Tone::faint},
         {fmt::format("{} of {}{}{}, verified; {}", proportion_text(proportion),
                      policy_text(scenario.attributes, loot.message),
                      loot.user.empty() ? "" : " by " + loot.user,
                      is_own_message(step, loot.message) ? " after its revocation" : "", proof),
          Tone::bad}});
    while (std::getline(lines, proof)) rows.push_back({"", {proof, Tone::bad}});
  }
  if (result.loot.size() > most_loot_lines) {
    rows.push_back(
        {"",
         {"and chunks of " + count_text(result.loot.size() - most_loot_lines, "more message"),
          Tone::bad}});
  }
}

void add_workings(std::vector<Cells>& rows, const Scenario& scenario, const Retrieve& step,
                  const StepResult& result) {
  Cells found;
  if (step.is_written() && result.own_chunks > 0 && result.outcome() != Outcome::retrieved) {
    found.emplace_back(proportion_text({result.own_chunks, scenario.scheme.chunk_count()}) +
                       " of its own message");
  }
  for (const auto& [chunks, first_bytes] :
       result.leaked_sums | std::views::take(most_leaked_sum_lines)) {
    found.emplace_back(
        fmt::format("{}, verified; it begins {}", sum_text(scenario, chunks), first_bytes),
        Tone::bad);
  }
  if (result.leaked_sums.size() > most_leaked_sum_lines) {
    found.emplace_back("and more such XORs", Tone::bad);
  }
  if (step.is_written() && found.empty() && result.loot.empty() &&
      result.outcome() != Outcome::retrieved) {
    found.emplace_back("nothing");
  }
  for (const auto& cell : found) {
    rows.push_back({{&cell == found.data() ? "worked out" : "", Tone::faint}, cell});
  }
}

void add_files(std::vector<Cells>& rows, const Step& step, const StepResult& result) {
  constexpr std::size_t most_named = 5;
  std::vector<std::string> parts;
  for (const auto& [name, readers] : result.files | std::views::take(most_named)) {
    parts.push_back(step.users().size() == 1
                        ? name
                        : fmt::format("{} to {}", name, count_text(readers, "user")));
  }
  if (result.files.size() > most_named) {
    parts.push_back(fmt::format("and {} more", result.files.size() - most_named));
  }
  if (!parts.empty()) {
    rows.push_back({{result.files.size() == 1 ? "file" : "files", Tone::faint}, joined(parts)});
  }
  const auto& without = result.without_file;
  if (without.empty()) return;
  parts.assign(without.begin(),
               without.begin() + static_cast<std::ptrdiff_t>(std::min(without.size(), most_named)));
  if (without.size() > most_named) {
    parts.push_back("and " + count_text(without.size() - most_named, "more", "more"));
  }
  rows.push_back(
      {{"no file", Tone::faint},
       {"none is listed for the policy of " + joined(parts) + ", so the message is empty",
        Tone::warning}});
}

void describe_step(Terminal& out, const Scenario& scenario, Micros timeout, std::size_t index,
                   const StepResult& result) {
  const auto& step = scenario.steps[index];
  out.section(fmt::format("Step {}: ", index + 1), step_headline(scenario, step));
  if (step.retrievals() == 0) return;
  std::vector<Cells> rows;
  for (std::size_t server = 0; server < result.servers.size(); ++server) {
    rows.push_back({"server " + scenario.attributes[server].name,
                    server_account(scenario, step, result.servers[server])});
  }
  add_replicas(rows, scenario, result);
  add_network(rows, scenario, timeout, result);
  rows.push_back({{"outcome", Tone::faint}, outcome_account(step, result)});
  if (const auto warmup = step.pacing().warmup; warmup > Micros{}) {
    rows.push_back({{"warm-up", Tone::faint},
                    "the times and the load below leave out the first " + duration_text(warmup)});
  }
  add_times(rows, scenario, step, result);
  add_load(rows, scenario, result);
  if (result.outcomes.contains(Outcome::retrieved)) {
    const auto formulas = formulas_for(scenario.scheme);
    rows.push_back(
        {{"rate", Tone::faint},
         fmt::format(
             "{} measured{}; {}, {}", result.rate.text(),
             formulas ? fmt::format(", {} by {}", formulas->rate.text(), formulas->source) : "",
             count_text(result.equations, "equation"), count_text(result.pads, "pad")) +
             (result.failovers > 0 ? "; a failover downloads more" : "")});
  }
  add_files(rows, step, result);
  rows.push_back({{"secrecy", Tone::faint}, secrecy_account(scenario, result)});
  // A crowd does not try to steal.
  if (const auto* retrieve = step.retrieve()) {
    add_loot(rows, scenario, *retrieve, result);
    if (result.stolen_bytes < result.leaked_bytes) {
      rows.push_back({"", {std::string(stolen_note), Tone::faint}});
    }
    add_workings(rows, scenario, *retrieve, result);
  }
  out.table(rows);
}

}  // namespace

void describe_run(Terminal& out, const Scenario& scenario, const RunResult& run) {
  const auto& scheme = scenario.scheme;
  out.line({{scenario.name, Tone::strong}});
  out.paragraph(scenario.description);
  out.line({{system_text(scheme.name(), scheme.collusion(), scheme.shape(), scenario.message_bytes,
                         scheme.chunk_count(), scheme.parts(), run.seed, run.transport),
             Tone::faint}});
  if (scenario.replicas.need_routes()) {
    out.line({{"Replicas: " + replicas_text(scenario.attributes, scenario.replicas), Tone::faint}});
  }
  if (scenario.is_virtual()) {
    out.line(
        {{"The payload is virtual: a few random bytes stand for each chunk, and count at its full "
          "length",
          Tone::faint}});
  }
  if (!scenario.flaws.empty()) {
    out.line({{"Deliberate flaws: " + flaw_names(scenario.flaws), Tone::warning}});
  }
  for (const auto& [server, lie] : scenario.liars) {
    out.line({{fmt::format("Server {} lies: it {}", scenario.attributes[raw(server)].name,
                           lie_text(scenario.attributes, lie)),
               Tone::warning}});
  }
  if (scenario.is_signed()) {
    out.line({{fmt::format("Messages are signed, and a user who detects a lie {}",
                           scenario.on_detect == OnDetect::retry ? "tries once more"
                                                                 : "gives up in silence"),
               Tone::faint}});
  }
  const auto timeout = scenario.timeout(run.transport);
  for (std::size_t index = 0; index < run.steps.size(); ++index) {
    describe_step(out, scenario, timeout, index, run.steps[index]);
  }
  for (std::size_t at = 0; at < run.observers.size(); ++at) {
    describe_observer(out, scenario.attributes, scenario.observers[at], run.observers[at]);
  }
  describe_programs(out, run.programs);
  out.line();
  describe_ending(out, {run.failures, run.warnings, run.outcomes(), run.secrecy(),
                        scenario.observers, run.observers, run.fingerprint});
}

}  // namespace dapac
