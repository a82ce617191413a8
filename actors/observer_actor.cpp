#include <algorithm>
#include <map>
#include <set>

#include "actors/spawn.hpp"
#include "actors/supervised.hpp"
#include "adversary/privacy/guesser.hpp"

namespace dapac {
namespace {

class ObserverActor final : public Supervised<ObserverHandle> {
 public:
  ObserverActor(caf::actor_config& config, const ActorContext* context, ObserverId id,
                const UserSimulator& simulator, std::vector<ServerId> watched, const Key& key)
      : Supervised(config, *context, "an observer"),
        id_(id),
        shape_(simulator.scheme.shape()),
        public_(simulator.scheme.known_to({})),
        watched_(std::move(watched)),
        guesser_(simulator, watched_, key) {}

  behavior_type make_behavior() override {
    return {
        [this](const ObservedQuery& copy) { study(copy); },
        // Every copy of the step is ahead of this in the mailbox.
        [this](Drain /*request*/) { tell_drained(); },
    };
  }

 private:
  /// `known` with the values that a query claims, unless one of them is no value.
  [[nodiscard]] std::optional<Policy> add_claims(Policy known, ServerId server,
                                                 const Query& query) const {
    auto attributes = members(public_ - only(server));
    if (attributes.size() != query.shown.size()) return std::nullopt;
    attributes.push_back(server);
    for (std::size_t at = 0; at < attributes.size(); ++at) {
      const auto value = at < query.shown.size() ? query.shown[at] : query.value;
      if (raw(value) >= shape_.size(attributes[at])) return std::nullopt;
      known = shape_.with(known, attributes[at], value);
    }
    return known;
  }

  /// Guesses once for each retrieval, when every watched server has had a query of it.
  void study(const ObservedQuery& copy) {
    auto decoded = decode_query(*copy.frame);
    if (!decoded || !add_claims({}, copy.server, decoded->query)) return;
    const auto retrieval = decoded->query.retrieval;
    if (guessed_.contains(retrieval)) return;
    auto& queries = incomplete_[retrieval];
    queries.try_emplace(copy.server, std::move(decoded->query));
    if (queries.size() < watched_.size()) return;

    Policy known{};
    View view{{}, retrieval.sequence};
    for (const auto server : watched_) {
      known = add_claims(known, server, queries.at(server)).value();
      view.queries.push_back(&queries.at(server).rows);
    }
    tell(event::Guessed{copy.query_id, id_, retrieval, guesser_.guess(known, view)});
    incomplete_.erase(retrieval);
    guessed_.insert(retrieval);
  }

  ObserverId id_;
  const Shape& shape_;
  ServerSet public_;
  std::vector<ServerId> watched_;
  Guesser guesser_;
  std::map<RetrievalId, std::map<ServerId, Query>> incomplete_;
  std::set<RetrievalId> guessed_;
};

}  // namespace

ObserverHandle spawn_observer(const ActorContext& context, ObserverId id,
                              const UserSimulator& simulator, std::vector<ServerId> watched,
                              const Key& key) {
  return context.system.spawn<ObserverActor>(&context, id, simulator, std::move(watched), key);
}

}  // namespace dapac
