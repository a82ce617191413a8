#include "trace/digest.hpp"

#include "trace/step_title.hpp"
#include "trace/trace_fields.hpp"

namespace dapac {
namespace {

constexpr std::size_t most_steps = 200;
constexpr std::size_t most_excerpts = 12;
constexpr std::size_t most_loot = 64;

std::string step_title(const TraceSetup& setup, const Json& event) {
  if (!event.contains("user") && !event.contains("users")) return "a crowd";
  StepTitle title{event.contains("users") ? count_text(count_in(event, "users"), "user")
                                          : text_in(event, "user"),
                  event.value("attack", ""),
                  event.value("with", ""),
                  event.value("server", ""),
                  {}};
  title.many = event.contains("users");
  if (event.contains("to")) {
    title.moves_to = policy_text(setup.attributes, setup.policy(event["to"]));
  }
  title.revoked_at = joined(event.value("revoked", std::vector<std::string>()));
  title.written = event.contains("written");
  if (event.contains("target")) {
    title.target = policy_text(setup.attributes, setup.policy(event["target"]));
  }
  return title.text();
}

/// An early trace has no warnings, and a list too long to hold reads as null.
std::vector<std::string> sentences_in(const Json& event, const char* key) {
  const auto list = event.value(key, Json());
  return list.is_null() ? std::vector<std::string>() : list.get<std::vector<std::string>>();
}

Loot loot_in(const TraceSetup& setup, const Json& json) {
  Loot loot{
      setup.policy(json.at("policy")), {}, text_in(json, "first_bytes"), json.value("content", "")};
  for (const auto index : each<ChunkIndex>(setup.chunks)) {
    const auto& chunks = json.at("chunks");
    if (std::find(chunks.begin(), chunks.end(), Json(raw(index))) != chunks.end()) {
      loot.chunks.push_back(index);
    }
  }
  return loot;
}

}  // namespace

Digest::Digest(const Json& setup_event) : setup(setup_event), servers(setup.attributes.size()) {
  for (const auto& observer : setup.observers) {
    scores.push_back(
        {Score{0,
               0,
               {setup.shape.combinations(set_of(observer.watches) | setup.public_attributes),
                setup.shape.policy_count()}}});
  }
}

void Digest::add(const Json& event) {
  ++events;
  duration = std::max(duration, time_in(event));
  const auto& name = text_in(event, "event");
  if (name == "send" || name == "deliver") {
    add_message(event);
  } else if (name == "drop") {
    ++drops[keyword_in<DropCause>(event, "reason")];
  } else if (name == "reject") {
    ++refusals[keyword_in<Refusal>(event, "reason")];
  } else if (name == "lie") {
    add_lie(event);
  } else if (name == "retry") {
    ++retries;
  } else if (name == "done") {
    add_done(event);
  } else if (name == "guess") {
    add_guess(event);
  } else if (name == "outage" || name == "restore") {
    track_outage(open_downtimes_, setup, event);
    std::erase_if(open_downtimes_,
                  [](const Excerpt::Downtime& downtime) { return downtime.to.has_value(); });
  } else if (name == "step") {
    add_step(event);
  } else if (name == "result") {
    add_result(event);
  } else if (name == "end") {
    passed = event.at("passed").get<bool>();
    failures = sentences_in(event, "failures");
    warnings = sentences_in(event, "warnings");
    fingerprint = text_in(event, "fingerprint");
  }
  if (auto* step = current_step(); step != nullptr && step->excerpt) {
    step->excerpt->add(setup, event);
  }
}

void Digest::add_message(const Json& event) {
  auto& traffic = servers[raw(setup.server(text_in(event, "server")))];
  const auto kind = keyword_in<MessageKind>(event, "kind");
  const bool arrives = text_in(event, "event") == "deliver";
  if (kind == MessageKind::query && arrives) {
    ++traffic.queries;
    traffic.received_bytes += count_in(event, "bytes");
  } else if (kind != MessageKind::query && !arrives) {
    ++(kind == MessageKind::answer ? traffic.answers : traffic.refusals);
    traffic.sent_bytes += count_in(event, "bytes");
  }
}

void Digest::add_done(const Json& event) {
  const auto outcome = keyword_in<Outcome>(event, "outcome");
  ++outcomes[outcome];
  if (auto* step = current_step()) ++step->outcomes[outcome];
  latency.add(time_in(event, "latency_us"));
  if (!under_attack_) ++honest_retrievals;
  if (!under_attack_ && outcome != Outcome::retrieved) ++honest_failures;
  if (event.at("silent").empty()) heard_all_servers_ = true;
}

void Digest::add_lie(const Json& event) {
  const auto server = setup.server(text_in(event, "actor"));
  ++servers[raw(server)].lies;
  if (auto* step = current_step()) ++step->lies[server];
}

void Digest::add_step(const Json& event) {
  under_attack_ = event.contains("attack") || event.contains("written");
  // A move has no retrieval, and so nothing that could go untested.
  heard_all_servers_ = count_in(event, "retrievals") == 0;
  if (++step_count > most_steps) return;
  auto& step = steps.emplace_back();
  step.number = step_count;
  step.title = step_title(setup, event);
  step.user = event.value("user", "");
  step.retrievals = count_in(event, "retrievals");
  if (step_count <= most_excerpts) step.excerpt.emplace().downtimes = open_downtimes_;
}

void Digest::add_result(const Json& event) {
  secrecy.add_step(count_in(event, "newly_leaked_bytes"),
                   event.contains("wrong_rows") ? count_in(event, "wrong_rows") : 0,
                   std::exchange(heard_all_servers_, false));
  wrong_decodings += count_in(event, "wrong_decodings");
  auto* step = current_step();
  if (step == nullptr || !step->outcome.empty()) return;
  step->outcome = keyword(keyword_in<Outcome>(event, "outcome"));
  step->rate = text_in(event, "rate");
  step->stolen = text_in(event, "stolen");
  step->leaked_bytes = count_in(event, "leaked_bytes");
  for (const auto& policy : event.at("owned")) {
    if (step->owned.size() < most_loot) step->owned.push_back(setup.policy(policy));
  }
  for (const auto& loot : event.at("loot")) {
    if (step->loot.size() < most_loot) step->loot.push_back(loot_in(setup, loot));
  }
}

void Digest::add_guess(const Json& event) {
  if (!event.contains("correct")) return;
  const auto observer =
      std::ranges::find(setup.observers, text_in(event, "actor"), &Observer::name);
  auto& history = scores.at(static_cast<std::size_t>(observer - setup.observers.begin()));
  // A score is kept each time the guesses have grown by an eighth.
  if (history.size() == 1 || 8 * history.back().guesses > 9 * history[history.size() - 2].guesses) {
    history.push_back(history.back());
  }
  history.back().add(event["correct"].get<bool>(),
                     event.contains("was_correct") ? std::optional(event["was_correct"].get<bool>())
                                                   : std::nullopt);
}

void digest_event(std::optional<Digest>& digest, const Json& event) {
  if (digest) {
    digest->add(event);
  } else {
    digest.emplace(event);
  }
}

}  // namespace dapac
