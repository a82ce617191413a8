#include "simulator/trace/excerpt.hpp"

#include "simulator/trace/saved_value.hpp"

namespace dapac {
namespace {

constexpr std::size_t most_flights = 60;
constexpr std::size_t most_downtimes = 64;

Row row_in(const TraceSetup& setup, const SavedValue& json) {
  if (json.has("stamp")) return Row::for_stamp(as<Stamp>(json["stamp"].count()));
  Row row;
  if (json.has("shift")) row.shift = as<Shift>(json["shift"].count());
  std::vector<ServerId> fixed;
  for (const auto value : json["type"].entries()) {
    const auto attribute = fixed.emplace_back(setup.server(value.key()));
    row.type.member =
        setup.shape.with(row.type.member, attribute, setup.value(attribute, value.view()));
  }
  row.type.fixed = set_of(fixed);
  if (json.has("group")) row.type.group = as<GroupName>(json["group"].count());
  if (json.has("part")) row.part = as<Part>(json["part"].count() - 1);
  for (const char bit : json["coefficients"].text()) row.coefficients.push_back(bit == '1');
  for (const auto& chunk : json.items_at("chunks")) {
    row.chunks.push_back(as<ChunkIndex>(chunk.count()));
  }
  return row;
}

}  // namespace

void track_outage(std::vector<Excerpt::Downtime>& downtimes, const TraceSetup& setup,
                  const SavedValue& event) {
  const auto server = setup.server(event["actor"].view());
  const auto replica = setup.replica(server, event);
  const auto kind = event["kind"].keyword<OutageKind>();
  const auto open = std::ranges::find_if(downtimes, [&](const Excerpt::Downtime& downtime) {
    return downtime.server == server && downtime.replica == replica && downtime.kind == kind &&
           !downtime.to;
  });
  if (open != downtimes.end()) {
    if (event.key() == "restore") open->to = event["t_us"].time();
  } else if (event.key() == "outage" && downtimes.size() < most_downtimes) {
    downtimes.push_back({server, kind, event["t_us"].time(), std::nullopt, replica});
  }
}

void Excerpt::add(const TraceSetup& setup, const SavedValue& event) {
  const auto name = event.key();
  if (name == "outage" || name == "restore") return track_outage(downtimes, setup, event);
  if (name == "start" && user.empty()) user = event["actor"].text();
  if (name == "start" && event["actor"].view() == user) ++retrievals_begun;
  // A pool's queries go out under two names.
  if ((name == "start" || name == "send") && retrievals_begun <= most_retrievals &&
      event["actor"].view() == user && (name == "start" || event["user"].view() == user) &&
      retrievals_.size() < 2 * most_retrievals) {
    retrievals_.insert(event["retrieval"].text());
  }
  if (name == "failover" && retrievals_.contains(event["abandoned"].view()) &&
      retrievals_.size() < most_flights) {
    retrievals_.insert(event["retrieval"].text());
  }
  const auto retrieval = event.find("retrieval");
  if (!retrieval || !retrievals_.contains(retrieval->view())) return;
  add_own(setup, event);
}

void Excerpt::add_own(const TraceSetup& setup, const SavedValue& event) {
  cut_short = flights.size() >= most_flights || marks.size() >= most_flights;
  if (cut_short) return;
  const auto name = event.key();
  const auto time = event["t_us"].time();
  if (name == "deliver" || name == "drop") {
    const auto server = setup.server(event["server"].view());
    flights.push_back(
        {event["kind"].keyword<MessageKind>(), server, event["sent_us"].time(), time,
         name == "drop" ? std::optional(event["reason"].keyword<DropCause>()) : std::nullopt,
         setup.replica(server, event)});
  } else if (name == "reject" || name == "lie") {
    const auto server = setup.server(event["actor"].view());
    marks.push_back(
        {time, server,
         name == "lie" ? "lies" : std::string(keyword(event["reason"].keyword<Refusal>())),
         setup.replica(server, event)});
  } else if (name == "failover") {
    marks.push_back({time, std::nullopt, "failover"});
  } else if (name == "retry") {
    if (marks.empty() || marks.back().time != time || marks.back().server) {
      marks.push_back({time, std::nullopt, "retry"});
    }
  } else if (name == "done") {
    marks.push_back(
        {time, std::nullopt, std::string(keyword(event["outcome"].keyword<Outcome>()))});
  } else if (name == "query" && event.has("rows") && retrievals_begun == 1) {
    add_request(setup, event);
  } else if (name == "answer" && !requests.empty() && requests.back().pad_series.empty() &&
             requests.back().server == setup.server(event["actor"].view()) &&
             requests.back().retrieval == event["retrieval"].text()) {
    requests.back().pad_series = event.text_at("pad_series");
  }
}

void Excerpt::add_request(const TraceSetup& setup, const SavedValue& event) {
  rows_too_large =
      rows_too_large || event["rows"].is_null() || setup.shape.policy_count() > most_coefficients;
  if (rows_too_large) return;
  Request request{setup.server(event["actor"].view()), event["retrieval"].text(), {}, {}};
  for (const auto& row : event["rows"].items()) request.rows.push_back(row_in(setup, row));
  const auto is_resend = [&](const Request& earlier) {
    return earlier.server == request.server && earlier.rows == request.rows;
  };
  if (std::ranges::any_of(requests, is_resend)) return;
  for (const auto& row : request.rows) {
    coefficients_ += std::max<std::size_t>(row.coefficients.size(), 1);
  }
  rows_too_large = coefficients_ > most_coefficients || requests.size() > max_attributes;
  if (rows_too_large) return requests.clear();
  requests.push_back(std::move(request));
}

std::optional<Excerpt> FailureFinder::add(const TraceSetup& setup, const SavedValue& event,
                                          const std::vector<Excerpt::Downtime>& open_downtimes) {
  const auto name = event.key();
  if (name == "outage" || name == "restore") {
    for (auto& [retrieval, excerpt] : under_way_) excerpt.add(setup, event);
  }
  const auto retrieval = name == "send" ? std::nullopt : event.find("retrieval");
  if (!retrieval) return std::nullopt;
  if (name == "start") {
    auto& excerpt = under_way_[retrieval->text()];
    excerpt.user = event["actor"].text();
    excerpt.retrievals_begun = 1;
    excerpt.downtimes = open_downtimes;
  }
  if (name == "failover") {
    if (auto renamed = under_way_.extract(event["abandoned"].text())) {
      renamed.key() = retrieval->text();
      under_way_.insert(std::move(renamed));
    }
  }
  const auto found = under_way_.find(retrieval->view());
  if (found == under_way_.end()) return std::nullopt;
  found->second.add_own(setup, event);
  if (name != "done") return std::nullopt;

  auto ended = std::move(under_way_.extract(found).mapped());
  ended.failure = event["outcome"].keyword<Outcome>();
  if (ended.failure == Outcome::retrieved || (worst_ && *worst_ <= cause_of(*ended.failure))) {
    return std::nullopt;
  }
  worst_ = cause_of(*ended.failure);
  return ended;
}

}  // namespace dapac
