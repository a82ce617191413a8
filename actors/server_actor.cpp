#include "actors/spawn.hpp"
#include "actors/supervised.hpp"

namespace dapac {
namespace {

class ServerActor final : public Supervised<ServerHandle> {
 public:
  ServerActor(caf::actor_config& config, const ActorContext* context, const Deployment* deployment,
              ServerId id, std::optional<Liar> liar, std::vector<ObserverHandle> watchers)
      : Supervised(config, *context, "a server"),
        deployment_(*deployment),
        id_(id),
        liar_(std::move(liar)),
        watchers_(std::move(watchers)),
        running_(std::in_place, deployment_, id_, log_) {}

  behavior_type make_behavior() override {
    return {
        [this](const QueryFrame& query) { serve(query); },
        [this](Crash /*signal*/) { running_.reset(); },
        [this](Restart /*signal*/) { running_.emplace(deployment_, id_, log_); },
        // The log takes it even while the server is down.
        [this](const ChangeNotice& notice) { log_.record(notice); },
    };
  }

 private:
  Frame what_to_send(Link link, const ServedQuery& served) {
    const auto spoilt_answer =
        liar_ ? liar_->spoil(deployment_.scheme.shape(), served.query->rows, served.reply)
              : std::nullopt;
    if (!spoilt_answer) return served.reply;
    tell(event::Lied{link, served, spoilt_answer->reply, spoilt_answer->rows});
    return spoilt_answer->reply;
  }

  void serve(const QueryFrame& query) {
    if (!running_) throw std::logic_error("a query reached it while it was down");
    for (const auto& watcher : watchers_)
      send(watcher, ObservedQuery{query.link, id_, query.frame});
    const auto served = running_->serve(*query.frame);
    tell(event::Served{query.link, served});
    const auto network = caf::actor_cast<NetworkHandle>(current_sender());
    if (served.refusal) {
      send(network, RefusalFrame{query.link, id_, served.reply});
    } else {
      send(network, AnswerFrame{query.link, id_, what_to_send(query.link, served)});
    }
  }

  const Deployment& deployment_;
  ServerId id_;
  std::optional<Liar> liar_;
  std::vector<ObserverHandle> watchers_;
  ServerLog log_;
  std::optional<Server> running_;
};

}  // namespace

ServerHandle spawn_server(const ActorContext& context, const Deployment& deployment, ServerId id,
                          std::optional<Liar> liar, std::vector<ObserverHandle> watchers) {
  return context.system.spawn<ServerActor>(&context, &deployment, id, std::move(liar),
                                           std::move(watchers));
}

}  // namespace dapac
