#include "trace/excerpt.hpp"

#include "trace/trace_fields.hpp"

namespace dapac {
namespace {

constexpr std::size_t most_flights = 60;
constexpr std::size_t most_downtimes = 64;

Row row_in(const TraceSetup& setup, const Json& json) {
  Row row;
  std::vector<ServerId> fixed;
  for (const auto& [name, value] : json.at("type").items()) {
    const auto attribute = fixed.emplace_back(setup.server(name));
    row.type.member = setup.shape.with(row.type.member, attribute,
                                       setup.value(attribute, value.get<std::string>()));
  }
  row.type.fixed = set_of(fixed);
  if (json.contains("group")) row.type.group = as<GroupName>(count_in(json, "group"));
  for (const char bit : text_in(json, "coefficients")) row.coefficients.push_back(bit == '1');
  for (const auto& chunk : json.value("chunks", Json::array())) {
    if (!chunk.is_number_unsigned()) throw std::invalid_argument("a chunk index is not a count");
    row.chunks.push_back(chunk.get<ChunkIndex>());
  }
  return row;
}

}  // namespace

void track_outage(std::vector<Excerpt::Downtime>& downtimes, const TraceSetup& setup,
                  const Json& event) {
  const auto server = setup.server(text_in(event, "actor"));
  const auto kind = keyword_in<OutageKind>(event, "kind");
  const auto open = std::ranges::find_if(downtimes, [&](const Excerpt::Downtime& downtime) {
    return downtime.server == server && downtime.kind == kind && !downtime.to;
  });
  if (open != downtimes.end()) {
    if (text_in(event, "event") == "restore") open->to = time_in(event);
  } else if (text_in(event, "event") == "outage" && downtimes.size() < most_downtimes) {
    downtimes.push_back({server, kind, time_in(event), std::nullopt});
  }
}

void Excerpt::add(const TraceSetup& setup, const Json& event) {
  const auto& name = text_in(event, "event");
  if (name == "outage" || name == "restore") return track_outage(downtimes, setup, event);
  if (name == "start" && user.empty()) user = text_in(event, "actor");
  if (name == "start" && text_in(event, "actor") == user) ++retrievals_begun;
  // A pool's queries go out under two names.
  if ((name == "start" || name == "send") && text_in(event, "actor") == user &&
      retrievals_begun <= most_retrievals && event.value("user", user) == user &&
      retrievals_.size() < 2 * most_retrievals) {
    retrievals_.insert(text_in(event, "retrieval"));
  }
  if (!event.contains("retrieval") || !retrievals_.contains(text_in(event, "retrieval"))) return;
  if (flights.size() < most_flights && marks.size() < most_flights) {
    add_own(setup, event);
  } else {
    cut_short = true;
  }
}

void Excerpt::add_own(const TraceSetup& setup, const Json& event) {
  const auto& name = text_in(event, "event");
  const auto time = time_in(event);
  if (name == "deliver" || name == "drop") {
    flights.push_back(
        {keyword_in<MessageKind>(event, "kind"), setup.server(text_in(event, "server")),
         time_in(event, "sent_us"), time,
         name == "drop" ? std::optional(keyword_in<DropCause>(event, "reason")) : std::nullopt});
  } else if (name == "reject") {
    marks.push_back({time, setup.server(text_in(event, "actor")),
                     std::string(keyword(keyword_in<Refusal>(event, "reason")))});
  } else if (name == "lie") {
    marks.push_back({time, setup.server(text_in(event, "actor")), "lies"});
  } else if (name == "retry") {
    if (marks.empty() || marks.back().time != time || marks.back().server) {
      marks.push_back({time, std::nullopt, "retry"});
    }
  } else if (name == "done") {
    marks.push_back(
        {time, std::nullopt, std::string(keyword(keyword_in<Outcome>(event, "outcome")))});
  } else if (name == "query" && event.contains("rows") && retrievals_begun == 1) {
    add_request(setup, event);
  } else if (name == "answer" && !requests.empty() && requests.back().pad_series.empty() &&
             requests.back().server == setup.server(text_in(event, "actor")) &&
             requests.back().retrieval == text_in(event, "retrieval")) {
    requests.back().pad_series = event.value("pad_series", "");
  }
}

void Excerpt::add_request(const TraceSetup& setup, const Json& event) {
  rows_too_large =
      rows_too_large || event["rows"].is_null() || setup.shape.policy_count() > most_coefficients;
  if (rows_too_large) return;
  Request request{setup.server(text_in(event, "actor")), text_in(event, "retrieval"), {}, {}};
  for (const auto& row : event["rows"]) request.rows.push_back(row_in(setup, row));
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

}  // namespace dapac
