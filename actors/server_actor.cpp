#include <deque>
#include <map>

#include "actors/spawn.hpp"
#include "actors/supervised.hpp"
#include "protocol/query_costs.hpp"

namespace dapac {

/// A server's note to itself: the core that has this query is done.
struct CoreFreed {
  QueryId query_id;
};

}  // namespace dapac

CAF_ALLOW_UNSAFE_MESSAGE_TYPE(dapac::CoreFreed)

namespace dapac {
namespace {

using TimedServerHandle = ServerHandle::extend<caf::reacts_to<CoreFreed>>;

class ServerActor final : public Supervised<TimedServerHandle> {
 public:
  ServerActor(caf::actor_config& config, const ActorContext* context, const Deployment* deployment,
              const ServerSettings& settings, std::optional<Liar> liar,
              std::vector<ObserverHandle> watchers)
      : Supervised(config, *context, "a server"),
        deployment_(*deployment),
        settings_(settings),
        liar_(std::move(liar)),
        watchers_(std::move(watchers)),
        running_(std::in_place, deployment_, settings_.id, log_, settings_.replica) {}

  behavior_type make_behavior() override {
    return {
        [this](QueryFrame& query) { receive(std::move(query)); },
        [this](CoreFreed freed) { finish(freed.query_id); },
        [this](Crash /*signal*/) { crash(); },
        [this](Restart /*signal*/) { restart(); },
        // The log takes it even while the server is down.
        [this](const ChangeNotice& notice) {
          log_.record(notice);
          if (settings_.program != nullptr) settings_.program->record(notice);
          show(Sighting::Kind::notice, {}, {}, notice);
        },
    };
  }

  void on_exit() override { network_ = nullptr; }

 private:
  struct Waiting {
    QueryFrame query;
    Micros since;
  };
  /// A reply is worked out when its query gets a core, and leaves when that core's time is up.
  struct Job {
    std::variant<AnswerFrame, RefusalFrame> reply;
    std::size_t terms = 0;
    Micros waited{};
    Micros began{};
  };

  Frame what_to_send(QueryId query_id, const ServedQuery& served) {
    const auto spoilt_answer =
        liar_ && liar_->lie.is_told_at(now())
            ? liar_->spoil(deployment_.scheme.shape(), served.query->rows, served.reply)
            : std::nullopt;
    if (!spoilt_answer) return served.reply;
    tell(event::Lied{query_id, served, spoilt_answer->reply, spoilt_answer->rows});
    return spoilt_answer->reply;
  }

  Job serve(const QueryFrame& query) {
    const auto served = running_->serve(*query.frame);
    if (settings_.program != nullptr) settings_.program->check(*query.frame, served, log_);
    tell(event::Served{query.query_id, served});
    if (served.refusal) {
      return {RefusalFrame{query.query_id, settings_.id, served.reply, settings_.replica}};
    }
    const auto omitted =
        served.query->rows.size() * (settings_.chunk_bytes - deployment_.database.chunk_bytes());
    return {AnswerFrame{query.query_id, settings_.id, what_to_send(query.query_id, served), omitted,
                        settings_.replica},
            served.terms};
  }

  void show(Sighting::Kind kind, QueryId query_id, const Frame& frame,
            const ChangeNotice& notice = {}) {
    for (const auto& watcher : watchers_) {
      send(watcher,
           Observed{query_id,
                    {kind, settings_.id, now(), {}, {}, frame, notice, settings_.replica}});
    }
  }

  void send_reply(Job job) {
    std::visit(
        [this](auto& reply) {
          this->show(Sighting::Kind::reply, reply.query_id, reply.frame);
          this->send(network_, std::move(reply));
        },
        job.reply);
  }

  void receive(QueryFrame query) {
    if (!running_) throw std::logic_error("a query reached it while it was down");
    if (!network_) network_ = caf::actor_cast<NetworkHandle>(current_sender());
    show(Sighting::Kind::query, query.query_id, query.frame);
    if (!settings_.compute) return send_reply(serve(query));
    if (jobs_.size() < settings_.compute->cores) return begin({std::move(query), now()});
    tell(event::Queued{query.query_id, settings_.id, queue_.size() + 1, settings_.replica});
    queue_.push_back({std::move(query), now()});
  }

  void begin(const Waiting& next) {
    auto job = serve(next.query);
    job.began = now();
    job.waited = job.began - next.since;
    delayed_send(
        TimedServerHandle(this),
        settings_.compute->time_for(std::max(job.terms, least_terms_), settings_.chunk_bytes),
        CoreFreed{next.query.query_id});
    jobs_.emplace(next.query.query_id, std::move(job));
  }

  void tell_worked(QueryId query_id, const Job& job, std::size_t queue_length) {
    tell(event::Worked{query_id, settings_.id, job.waited, now() - job.began, queue_length,
                       settings_.replica});
  }

  void finish(QueryId query_id) {
    auto ended = jobs_.extract(query_id);
    // A crash has ended it already.
    if (!ended) return;
    tell_worked(query_id, ended.mapped(), queue_.empty() ? 0 : queue_.size() - 1);
    send_reply(std::move(ended.mapped()));
    if (queue_.empty()) return;
    begin(queue_.front());
    queue_.pop_front();
  }

  /// The network knows which queries the server held, and reports them as dropped.
  void crash() {
    for (const auto& [query_id, job] : std::exchange(jobs_, {})) tell_worked(query_id, job, 0);
    queue_.clear();
    running_.reset();
    if (settings_.program != nullptr) settings_.program->crash();
  }

  void restart() {
    running_.emplace(deployment_, settings_.id, log_, settings_.replica);
    if (settings_.program != nullptr) settings_.program->restart();
  }

  const Deployment& deployment_;
  ServerSettings settings_;
  /// How many terms each query is charged for at least.
  std::size_t least_terms_ = settings_.compute && settings_.compute->is_constant_time
                                 ? dearest_terms(deployment_.scheme, settings_.id)
                                 : 0;
  std::optional<Liar> liar_;
  std::vector<ObserverHandle> watchers_;
  NetworkHandle network_;
  ServerLog log_;
  std::optional<Server> running_;
  std::deque<Waiting> queue_;
  /// One for each busy core.
  std::map<QueryId, Job> jobs_;
};

}  // namespace

ServerHandle spawn_server(const ActorContext& context, const Deployment& deployment,
                          const ServerSettings& settings, std::optional<Liar> liar,
                          std::vector<ObserverHandle> watchers) {
  return context.system.spawn<ServerActor>(&context, &deployment, settings, std::move(liar),
                                           std::move(watchers));
}

}  // namespace dapac
