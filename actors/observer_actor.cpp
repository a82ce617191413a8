#include <algorithm>
#include <map>
#include <set>

#include "actors/spawn.hpp"
#include "actors/supervised.hpp"
#include "adversary/privacy/observer/guesser.hpp"

namespace dapac {
namespace {

/// Makes a view of what its servers pass on, and has a `Guesser` study that.
class ObserverActor final : public Supervised<ObserverHandle> {
 public:
  ObserverActor(caf::actor_config& config, const ActorContext* context, ObserverSettings settings,
                const ObserverKnowledge& knowledge, const Key& key)
      : Supervised(config, *context, "an observer"),
        settings_(std::move(settings)),
        scheme_(knowledge.scheme),
        guesser_(knowledge, key) {}

  behavior_type make_behavior() override {
    return {
        [this](Observed& observed) { study(observed.query_id, std::move(observed.sighting)); },
        // Every copy of the step is ahead of this in the mailbox.
        [this](Drain /*request*/) {
          unanswered_.clear();
          tell_drained();
        },
    };
  }

 private:
  /// Nothing if a value that the query claims is no value.
  [[nodiscard]] std::optional<Policy> claims_in(ServerId server, const Query& query) const {
    const auto& shape = scheme_.shape();
    auto attributes = members(scheme_.known_to({}) - only(server));
    if (attributes.size() != query.shown.size()) return std::nullopt;
    attributes.push_back(server);
    Policy claimed{};
    for (std::size_t at = 0; at < attributes.size(); ++at) {
      const auto value = at < query.shown.size() ? query.shown[at] : query.value;
      if (raw(value) >= shape.size(attributes[at])) return std::nullopt;
      claimed = shape.with(claimed, attributes[at], value);
    }
    return claimed;
  }

  /// Fills in whom it is about.
  void address(QueryId query_id, Sighting& sighting) {
    if (sighting.kind == Sighting::Kind::notice) {
      sighting.retrieval = {sighting.notice.holder, {}};
    } else if (sighting.kind == Sighting::Kind::reply) {
      if (const auto query = unanswered_.extract(query_id)) sighting.retrieval = query.mapped();
    } else if (const auto decoded = decode_query(*sighting.frame)) {
      const auto claimed = claims_in(sighting.server, decoded->query);
      if (!claimed) return;
      sighting.claimed = *claimed;
      sighting.retrieval = unanswered_[query_id] = decoded->query.retrieval;
    }
  }

  void study(QueryId query_id, Sighting sighting) {
    address(query_id, sighting);
    if (!settings_.watch.sees_queries) sighting.frame.reset();
    if (!settings_.watch.sees_times) sighting.time.reset();
    if (settings_.tells_its_view) tell(event::Sighted{settings_.id, sighting});
    if (settings_.program != nullptr) return settings_.program->see(sighting);
    if (const auto guess = guesser_.see(sighting)) {
      tell(event::Guessed{query_id, settings_.id, sighting.retrieval.value(), *guess});
    }
  }

  ObserverSettings settings_;
  const Scheme& scheme_;
  Guesser guesser_;
  std::unordered_map<QueryId, RetrievalId> unanswered_;
};

}  // namespace

ObserverHandle spawn_observer(const ActorContext& context, const ObserverSettings& settings,
                              const ObserverKnowledge& knowledge, const Key& key) {
  return context.system.spawn<ObserverActor>(&context, settings, knowledge, key);
}

}  // namespace dapac
