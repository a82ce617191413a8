#include <algorithm>
#include <map>
#include <set>

#include "actors/spawn.hpp"
#include "actors/supervised.hpp"
#include "adversary/guesser.hpp"

namespace dapac {
namespace {

class ObserverActor final : public Supervised<ObserverHandle> {
 public:
  ObserverActor(caf::actor_config& config, Monitor* monitor, ObserverId id, const Scheme* scheme,
                const Client* client, std::vector<ServerId> watched, const Key& key)
      : Supervised(config, *monitor, "an observer"),
        id_(id),
        shape_(scheme->shape()),
        watched_(std::move(watched)),
        guesser_(*scheme, *client, watched_, key) {}

  behavior_type make_behavior() override {
    return {[this](const Overheard& copy) {
      study(copy);
      monitor().errand_ended();
    }};
  }

 private:
  /// Guesses once for each retrieval, when every watched server has had a query of it.
  void study(const Overheard& copy) {
    auto decoded = decode_query(*copy.frame);
    if (!decoded || raw(decoded->query.value) >= shape_.size(copy.server)) return;
    const auto retrieval = decoded->query.retrieval;
    if (guessed_.contains(retrieval)) return;
    auto& queries = incomplete_[retrieval];
    queries.try_emplace(copy.server, std::move(decoded->query));
    if (queries.size() < watched_.size()) return;

    Policy known{};
    View view;
    for (const auto server : watched_) {
      known = shape_.with(known, server, queries.at(server).value);
      view.push_back(&queries.at(server).rows);
    }
    monitor().tell(event::Guessed{id_, retrieval, guesser_.guess(known, view)});
    incomplete_.erase(retrieval);
    guessed_.insert(retrieval);
  }

  ObserverId id_;
  const Shape& shape_;
  std::vector<ServerId> watched_;
  Guesser guesser_;
  std::map<RetrievalId, std::map<ServerId, Query>> incomplete_;
  std::set<RetrievalId> guessed_;
};

}  // namespace

ObserverHandle spawn_observer(Venue venue, ObserverId id, const Scheme& scheme,
                              const Client& client, std::vector<ServerId> watched, const Key& key) {
  return venue.system.spawn<ObserverActor>(&venue.monitor, id, &scheme, &client, std::move(watched),
                                           key);
}

}  // namespace dapac
