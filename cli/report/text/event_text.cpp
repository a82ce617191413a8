#include "cli/report/text/event_text.hpp"

#include <fmt/format.h>

#include "base/text/printable.hpp"
#include "cli/report/text/phrases.hpp"
#include "cli/report/text/trace_text.hpp"
#include "simulator/trace/saved_value.hpp"

namespace dapac {

namespace {

using Name = const std::string&;

/// Over TCP, anyone may send a server a frame.
std::string query_of(Name user) { return user.empty() ? "a stranger's query" : user + "'s query"; }

std::string frame_text(const SavedValue& event) {
  const auto kind = event["kind"].keyword<MessageKind>();
  const auto user = event["user"].text();
  const auto server = "server " + machine_in(event, "server");
  const bool is_query = kind == MessageKind::query;
  return fmt::format("{} {} of {} from {} to {}", kind == MessageKind::answer ? "an" : "a",
                     keyword(kind), size_text(event["bytes"].count()), is_query ? user : server,
                     is_query ? server : user);
}

std::string tell_setup(const TraceSetup& setup, const SavedValue& /*event*/, Name /*user*/) {
  return fmt::format("the runner starts {}. {}", setup.name, system_text(setup));
}

std::string tell_listen(const TraceSetup& /*setup*/, const SavedValue& event, Name /*user*/) {
  return fmt::format("server {} listens on port {}", machine_in(event), event["port"].count());
}

std::string tell_step(const TraceSetup& setup, const SavedValue& event, Name /*user*/) {
  const auto retrievals = event["retrievals"].count();
  return fmt::format("the runner begins step {}: {}{}", event["step"].count(),
                     setup.step_title(event),
                     retrievals > 1 ? ", " + count_text(retrievals, "retrieval") : "");
}

std::string tell_start(const TraceSetup& setup, const SavedValue& event, Name user) {
  return fmt::format("{} {} begins a retrieval", user,
                     policy_text(setup.attributes, setup.policy(event["policy"])));
}

std::string tell_send(const TraceSetup& /*setup*/, const SavedValue& event, Name /*user*/) {
  return "the network takes " + frame_text(event) +
         (event.has("queued_us")
              ? ", which is queued for " + duration_text(event["queued_us"].time())
              : "");
}

std::string tell_duplicate(const TraceSetup& /*setup*/, const SavedValue& event, Name /*user*/) {
  return "the network duplicates " + frame_text(event);
}

std::string tell_deliver(const TraceSetup& /*setup*/, const SavedValue& event, Name /*user*/) {
  return "the network delivers " + frame_text(event);
}

std::string tell_drop(const TraceSetup& /*setup*/, const SavedValue& event, Name /*user*/) {
  constexpr auto reasons = std::to_array<std::string_view>(
      {"by chance", "in a partition", "while that server is down", "with a broken connection"});
  return fmt::format("the network drops {} {}", frame_text(event),
                     reasons.at(raw(event["reason"].keyword<DropCause>())));
}

std::string tell_query(const TraceSetup& /*setup*/, const SavedValue& event, Name user) {
  return fmt::format(
      "server {} reads {} of {}, which claims {}", machine_in(event), query_of(user),
      count_text(event["row_count"].count(), "row"),
      event.has("value") ? "the value " + event["value"].text() : "an unknown value");
}

std::string tell_queue(const TraceSetup& /*setup*/, const SavedValue& event, Name user) {
  return fmt::format("server {} has no free core, so {} is number {} in its queue",
                     machine_in(event), query_of(user), event["queue_length"].count());
}

std::string tell_work(const TraceSetup& /*setup*/, const SavedValue& event, Name user) {
  return fmt::format("server {} has spent {} on {}, which waited {}", machine_in(event),
                     duration_text(event["busy_us"].time()), query_of(user),
                     duration_text(event["waited_us"].time()));
}

std::string tell_answer(const TraceSetup& /*setup*/, const SavedValue& event, Name user) {
  return fmt::format("server {} answers {} with {}, {}", machine_in(event), query_of(user),
                     count_text(event["row_count"].count(), "row"),
                     size_text(event["payload_bytes"].count()));
}

std::string tell_lie(const TraceSetup& /*setup*/, const SavedValue& event, Name user) {
  const auto rows = event["spoilt"].items().size();
  return fmt::format("server {} spoils {} in its answer to {}", machine_in(event),
                     rows > 0 ? count_text(rows, "row") : "the key", query_of(user));
}

std::string tell_reject(const TraceSetup& /*setup*/, const SavedValue& event, Name user) {
  const auto reason = event["reason"].keyword<Refusal>();
  return fmt::format("server {} refuses {} as {}: {}", machine_in(event), query_of(user),
                     keyword(reason), refusal_cause(reason));
}

std::string tell_retry(const TraceSetup& /*setup*/, const SavedValue& event, Name user) {
  return fmt::format("{} sends its query to server {} again, as retry {}", user,
                     machine_in(event, "server"), event["attempt"].count());
}

std::string tell_failover(const TraceSetup& /*setup*/, const SavedValue& event, Name user) {
  return fmt::format("{} has had no reply from {}, and starts again on the route {}", user,
                     listed(event.texts_at("silent")), event["route"].json());
}

std::string tell_outage(const TraceSetup& /*setup*/, const SavedValue& event, Name /*user*/) {
  const bool begins = event.key() == "outage";
  const bool is_crash = event["kind"].keyword<OutageKind>() == OutageKind::crash;
  const auto* crash = begins ? "crashes" : "restarts";
  const auto* partition = begins ? "is cut off by a partition" : "can be reached again";
  return fmt::format("server {} {}", machine_in(event), is_crash ? crash : partition);
}

std::string tell_notice(const TraceSetup& /*setup*/, const SavedValue& event, Name /*user*/) {
  return fmt::format("server {} is told that the credentials of {} have changed", machine_in(event),
                     event["user"].view());
}

std::string tell_guess(const TraceSetup& setup, const SavedValue& event, Name user) {
  auto text = fmt::format("observer {} guesses that {} has {}", event["actor"].view(),
                          user.empty() ? "a stranger" : user,
                          policy_text(setup.attributes, setup.policy(event["policy"])));
  if (event.has("correct")) {
    text += event["correct"].flag() ? ", which is right" : ", which is wrong";
  }
  return text;
}

std::string tell_done(const TraceSetup& /*setup*/, const SavedValue& event, Name user) {
  const auto silent = event.texts_at("silent");
  return fmt::format("{} ends with the outcome {} after {}{}", user,
                     keyword(event["outcome"].keyword<Outcome>()),
                     duration_text(event["latency_us"].time()),
                     silent.empty() ? "" : "; no reply came from " + joined(silent, " or "));
}

std::string tell_result(const TraceSetup& setup, const SavedValue& event, Name /*user*/) {
  constexpr std::size_t most_named = 3;
  std::vector<std::string> facts;
  for (const auto& outcome : event["outcomes"].entries()) {
    facts.push_back(count_text(outcome.count(), outcome.key(), outcome.key()));
  }
  if (const auto leaked = event["newly_leaked_bytes"].count(); leaked > 0) {
    facts.push_back(size_text(leaked) + " of other messages leaked");
  }
  const auto loot = event["loot"].items();
  for (const auto& taken : loot | std::views::take(most_named)) {
    facts.push_back(fmt::format("{} of {} stolen",
                                proportion_text({taken["chunks"].items().size(), setup.chunks}),
                                policy_text(setup.attributes, setup.policy(taken["policy"]))));
  }
  if (loot.size() > most_named) facts.emplace_back("and parts of more messages");
  return fmt::format("the runner ends step {}{}{}", event["step"].count(),
                     facts.empty() ? "" : ": ", joined(facts, "; "));
}

std::string tell_verdict(const TraceSetup& /*setup*/, const SavedValue& event, Name /*user*/) {
  return fmt::format("observer {} was right in {} of {}; the verdict is {}", event["actor"].view(),
                     count_text(event["correct"].count(), ""),
                     count_text(event["guesses"].count(), "guess", "guesses"),
                     event["verdict"].view());
}

std::string tell_end(const TraceSetup& /*setup*/, const SavedValue& event, Name /*user*/) {
  const auto failures = event.texts_at("failures");
  return fmt::format("the runner ends the run, which {}, with the fingerprint {}{}",
                     event["passed"].flag() ? "passed" : "failed", event["fingerprint"].view(),
                     failures.empty() ? "" : ". " + failures.front());
}

std::string tell_unknown(const TraceSetup& /*setup*/, const SavedValue& event, Name /*user*/) {
  return fmt::format("{} has an event of the kind {}", event["actor"].view(),
                     in_quotes(event.key()));
}

constexpr auto known_kinds = std::to_array<EventKind>({
    {"setup", Logger::runner, LogLevel::info, tell_setup},
    {"listen", Logger::server, LogLevel::debug, tell_listen},
    {"step", Logger::runner, LogLevel::info, tell_step},
    {"start", Logger::user, LogLevel::info, tell_start},
    {"send", Logger::network, LogLevel::debug, tell_send},
    {"duplicate", Logger::network, LogLevel::debug, tell_duplicate},
    {"deliver", Logger::network, LogLevel::debug, tell_deliver},
    {"drop", Logger::network, LogLevel::debug, tell_drop},
    {"query", Logger::server, LogLevel::debug, tell_query},
    {"answer", Logger::server, LogLevel::debug, tell_answer},
    {"queue", Logger::server, LogLevel::debug, tell_queue},
    {"work", Logger::server, LogLevel::debug, tell_work},
    {"lie", Logger::server, LogLevel::info, tell_lie},
    {"reject", Logger::server, LogLevel::info, tell_reject},
    {"retry", Logger::user, LogLevel::debug, tell_retry},
    {"failover", Logger::user, LogLevel::info, tell_failover},
    {"outage", Logger::server, LogLevel::info, tell_outage},
    {"restore", Logger::server, LogLevel::info, tell_outage},
    {"notice", Logger::server, LogLevel::info, tell_notice},
    {"guess", Logger::observer, LogLevel::debug, tell_guess},
    {"done", Logger::user, LogLevel::info, tell_done},
    {"result", Logger::runner, LogLevel::info, tell_result},
    {"verdict", Logger::observer, LogLevel::info, tell_verdict},
    {"end", Logger::runner, LogLevel::info, tell_end},
});

std::string line_of(const SavedValue& event, LogLevel level, const std::string& sentence) {
  const auto time = event["t_us"].time().count();
  const auto retrieval = event.find("retrieval");
  return printable(fmt::format("{}.{:06}s {:<5} {}{}", time / std::micro::den,
                               time % std::micro::den, keyword(level), sentence,
                               retrieval ? " [" + retrieval->text() + "]" : ""));
}

}  // namespace

std::span<const EventKind> event_kinds() { return known_kinds; }

const EventKind& kind_of_event(const SavedValue& event) {
  static constexpr EventKind unknown{"", Logger::runner, LogLevel::debug, tell_unknown};
  const auto at = index_of(known_kinds, event.key(), &EventKind::name);
  return at ? known_kinds.at(*at) : unknown;
}

std::string event_line(const TraceSetup& setup, const SavedValue& event, const std::string& user) {
  const auto& kind = kind_of_event(event);
  return line_of(event, kind.level, kind.sentence(setup, event, user));
}

std::vector<std::string> row_lines(const SavedValue& event, const std::string& user) {
  std::vector<std::string> lines;
  const auto rows = event.items_at("rows");
  // A lie lists only the rows that it spoilt.
  const auto spoilt = event.items_at("spoilt");
  for (std::size_t at = 0; at < rows.size(); ++at) {
    const auto row = fmt::format("row {} of {}", (at < spoilt.size() ? spoilt[at].count() : at) + 1,
                                 query_of(user));
    const auto deed =
        event.key() == "query"
            ? fmt::format("reads {}: {}", row, rows[at].json())
            : fmt::format("{} {} with bytes that begin {}", spoilt.empty() ? "answers" : "lies to",
                          row, rows[at].view().substr(0, 2 * abridged_row_bytes));
    lines.push_back(
        line_of(event, LogLevel::trace, fmt::format("server {} {}", machine_in(event), deed)));
  }
  return lines;
}

}  // namespace dapac
