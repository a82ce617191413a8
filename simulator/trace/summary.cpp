#include "simulator/trace/summary.hpp"

#include "simulator/trace/saved_value.hpp"

namespace dapac {
namespace {

constexpr std::size_t most_steps = 200;
constexpr std::size_t most_excerpts = 12;
constexpr std::size_t most_loot = 64;

StolenChunks loot_in(const TraceSetup& setup, const SavedValue& json) {
  StolenChunks loot{
      setup.policy(json["policy"]), {}, json["first_bytes"].text(), json.text_at("content")};
  std::set<std::uint64_t> listed;
  for (const auto index : json["chunks"].items()) listed.insert(index.count());
  for (const auto index : each<ChunkIndex>(setup.chunks)) {
    if (listed.contains(raw(index))) loot.chunks.push_back(index);
  }
  return loot;
}

}  // namespace

TraceSummary::TraceSummary(const SavedValue& setup_event)
    : setup(setup_event), servers(setup.replicas) {
  secrecy.is_unfinished = true;
  for (const auto& observer : setup.observers) {
    observers.emplace_back(observer.chance);
  }
}

void TraceSummary::add(const SavedValue& event) {
  ++events;
  duration = std::max(duration, event["t_us"].time());
  const auto name = event.key();
  if (name == "send" || name == "deliver") {
    add_message(event);
  } else if (name == "drop") {
    ++drops[event["reason"].keyword<DropCause>()];
  } else if (name == "reject") {
    ++refusals[event["reason"].keyword<Refusal>()];
  } else if (name == "lie") {
    add_lie(event);
  } else if (name == "queue" || name == "work") {
    const auto server = setup.server(event["actor"].view());
    timeline.set_queue(event["t_us"].time(),
                       setup.replicas.place_of(server, setup.replica(server, event)),
                       event["queue_length"].count());
  } else if (name == "retry") {
    ++retries;
  } else if (name == "failover") {
    ++failovers;
  } else if (name == "done") {
    add_done(event);
  } else if (name == "guess") {
    observer_of(event).add_guess(event);
  } else if (name == "verdict") {
    observer_of(event).add_verdict(event);
  } else if (name == "outage" || name == "restore") {
    track_outage(open_downtimes_, setup, event);
    std::erase_if(open_downtimes_,
                  [](const Excerpt::Downtime& downtime) { return downtime.to.has_value(); });
    timeline.set_outage(event["t_us"].time(), !open_downtimes_.empty());
  } else if (name == "step") {
    add_step(event);
  } else if (name == "result") {
    add_result(event);
  } else if (name == "end") {
    passed = event["passed"].flag();
    secrecy.is_unfinished = audited_steps_ < step_count;
    failures = event.texts_at("failures");
    warnings = event.texts_at("warnings");
    fingerprint = event["fingerprint"].text();
  }
  auto* step = current_step();
  if (step == nullptr) return;
  if (step->excerpt && !step->excerpt->failure) step->excerpt->add(setup, event);
  if (under_attack_ || (step->retrievals == 1 && step->excerpt)) return;
  auto failed = failure_finder_.add(setup, event, open_downtimes_);
  const auto excerpts = [&] {
    return std::ranges::count_if(steps,
                                 [](const StepSummary& one) { return one.excerpt.has_value(); });
  };
  if (failed && (step->excerpt || std::cmp_less(excerpts(), 2 * most_excerpts))) {
    step->excerpt = std::move(failed);
  }
}

TraceSummary::Traffic& TraceSummary::traffic_at(const SavedValue& event, std::string_view key) {
  const auto server = setup.server(event[key].view());
  return servers(server, setup.replica(server, event));
}

void TraceSummary::add_message(const SavedValue& event) {
  const auto kind = event["kind"].keyword<MessageKind>();
  // What a server sees: queries as they arrive, and replies as they leave.
  if ((kind == MessageKind::query) != (event.key() == "deliver")) return;
  auto& traffic = traffic_at(event, "server");
  if (kind == MessageKind::query) {
    ++traffic.queries;
    traffic.received_bytes += event["bytes"].count();
  } else {
    ++(kind == MessageKind::answer ? traffic.answers : traffic.refusals);
    traffic.sent_bytes += event["bytes"].count();
  }
}

void TraceSummary::add_done(const SavedValue& event) {
  const auto outcome = event["outcome"].keyword<Outcome>();
  ++outcomes[outcome];
  if (auto* step = current_step()) ++step->outcomes[outcome];
  latency.add(event["latency_us"].time());
  if (const auto response = event.find("response_us")) {
    timeline.add_response(event["t_us"].time(), response->time());
  }
  if (!under_attack_) ++honest_retrievals;
  if (!under_attack_ && outcome != Outcome::retrieved) ++honest_failures;
  const bool decoded = outcome == Outcome::retrieved || outcome == Outcome::corrupted ||
                       outcome == Outcome::detected;
  if (event["silent"].items().empty() || (decoded && !under_attack_)) tests_secrecy_ = true;
}

void TraceSummary::add_lie(const SavedValue& event) {
  const auto server = setup.server(event["actor"].view());
  ++traffic_at(event, "actor").lies;
  if (auto* step = current_step()) ++step->lies[server];
}

void TraceSummary::add_step(const SavedValue& event) {
  under_attack_ = event.has("attack") || event.has("written");
  step_retrievals_ = event["retrievals"].count();
  failure_finder_ = {};
  service_.emplace(event);
  if (++step_count > most_steps) return;
  auto& step = steps.emplace_back();
  step.number = step_count;
  step.title = setup.step_title(event);
  step.user = event.text_at("user");
  step.retrievals = event["retrievals"].count();
  if (step_count <= most_excerpts) step.excerpt.emplace().downtimes = open_downtimes_;
}

void TraceSummary::add_result(const SavedValue& event) {
  secrecy.add_step(event["newly_leaked_bytes"].count(),
                   event.has("wrong_rows") ? event["wrong_rows"].count() : 0, step_retrievals_,
                   std::exchange(tests_secrecy_, false));
  ++audited_steps_;
  if (service_ && !under_attack_ && service_->add_result(setup, event) &&
      service_->takes_time(setup)) {
    ++timed_steps;
    if (!worst_service || service_->is_worse_than(*worst_service)) worst_service = service_;
  }
  wrong_decodings += event["wrong_decodings"].count();
  auto* step = current_step();
  if (step == nullptr || !step->outcome.empty()) return;
  step->outcome = keyword(event["outcome"].keyword<Outcome>());
  step->rate = event["rate"].text();
  step->stolen = event["stolen"].text();
  step->leaked_bytes = event["leaked_bytes"].count();
  for (const auto& policy : event["owned"].items()) {
    if (step->owned.size() < most_loot) step->owned.push_back(setup.policy(policy));
  }
  for (const auto& loot : event["loot"].items()) {
    if (step->loot.size() < most_loot) step->loot.push_back(loot_in(setup, loot));
  }
}

ObserverSummary& TraceSummary::observer_of(const SavedValue& event) {
  const auto observer = index_of(setup.observers, event["actor"].view(), &Observer::name);
  if (!observer) event["actor"].refuse("is no observer");
  return observers.at(*observer);
}

void add_to_summary(std::optional<TraceSummary>& summary, const SavedValue& event) {
  if (summary) {
    summary->add(event);
  } else {
    summary.emplace(event);
  }
}

}  // namespace dapac
