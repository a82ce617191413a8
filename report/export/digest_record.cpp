#include "base/json.hpp"
#include "report/export/records.hpp"

namespace dapac {
namespace {

template <Id T>
Json counts_json(const std::map<T, std::uint64_t>& counts) {
  auto json = Json::object();
  for (const auto& [kind, count] : counts) json[keyword(kind)] = count;
  return json;
}

}  // namespace

std::string digest_json(const Digest& digest) {
  const auto& setup = digest.setup;
  auto servers = Json::object();
  for (std::size_t at = 0; at < digest.servers.size(); ++at) {
    const auto& traffic = digest.servers[at];
    servers[setup.attributes[at].name] = {{"queries", traffic.queries},
                                          {"answers", traffic.answers},
                                          {"refusals", traffic.refusals},
                                          {"lies", traffic.lies},
                                          {"received_bytes", traffic.received_bytes},
                                          {"sent_bytes", traffic.sent_bytes}};
  }
  auto latency = Json::object();
  for (const auto& [name, percent] : percentiles) {
    latency[name] =
        digest.latency.empty() ? Json() : Json(digest.latency.percentile(percent).count());
  }
  auto observers = Json::object();
  for (std::size_t at = 0; at < digest.scores.size(); ++at) {
    observers[setup.observers[at].name] = json_of(digest.scores[at].back());
  }
  return dump({{"format", trace_format},
               {"name", setup.name},
               {"seed", raw(setup.seed)},
               {"scheme", setup.scheme},
               {"level", keyword(setup.level)},
               {"complete", digest.passed.has_value()},
               {"passed", digest.passed ? Json(*digest.passed) : Json()},
               {"failures", digest.failures},
               {"warnings", digest.warnings},
               {"fingerprint", digest.passed ? Json(digest.fingerprint) : Json()},
               {"events", digest.events},
               {"duration_us", digest.duration.count()},
               {"outcomes", counts_json(digest.outcomes)},
               {"refusals", counts_json(digest.refusals)},
               {"drops", counts_json(digest.drops)},
               {"retries", digest.retries},
               {"servers", servers},
               {"latency_us", latency},
               {"leaked_bytes", digest.secrecy.leaked_bytes},
               {"observers", observers}});
}

}  // namespace dapac
