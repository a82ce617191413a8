#include <algorithm>
#include <list>

#include "actors/spawn.hpp"
#include "actors/supervised.hpp"
#include "protocol/route_chooser.hpp"

namespace dapac {

/// A user's note to itself: its next retrieval is due.
struct RetrievalDue {};

}  // namespace dapac

CAF_ALLOW_UNSAFE_MESSAGE_TYPE(dapac::RetrievalDue)

namespace dapac {
namespace {

using ScheduledUserHandle = UserHandle::extend<caf::reacts_to<RetrievalDue>>;

class UserActor final : public Supervised<ScheduledUserHandle> {
 public:
  UserActor(caf::actor_config& config, const ActorContext* context, const UserSettings* settings,
            NetworkHandle network, UserState state, Lifetime lifetime)
      : Supervised(config, *context, "a user"),
        settings_(*settings),
        network_(std::move(network)),
        state_(std::move(state)),
        lifetime_(lifetime) {
    if (settings_.replicas.need_routes()) {
      routes_ = std::make_unique<RouteChooser>(settings_.replicas, state_.route_coins);
    }
  }

  behavior_type make_behavior() override {
    return {
        [this](const AnswerFrame& answer) { receive(answer.server, answer.frame); },
        [this](const RefusalFrame& refusal) { receive(refusal.server, refusal.frame); },
        [this](PlannedRetrieval& planned) { start(std::move(planned)); },
        [this](EndedRetrieval& ended) { conclude(std::move(ended)); },
        [this](Order& order) {
          orders_.push_back(std::move(order));
          if (orders_.size() == 1) take_order();
        },
        [this](RetrievalDue /*signal*/) { retrieve(); },
    };
  }

 private:
  void take_order() {
    arrived_at_ = orders_.front().arrived_at.value_or(ended_at_);
    // A user who had to wait for a place keeps time from when it got one.
    due_at_ = now();
    retrieve();
  }

  void retrieve() {
    held_up_ = std::max(ended_at_ - arrived_at_, Micros{});
    tries_ = 1;
    if (routes_) routes_->begin_retrieval();
    plan();
  }

  void schedule_repeat() {
    const auto [kind, time] = orders_.front().schedule;
    arrived_at_ = due_at_ = (kind == Schedule::Kind::think ? ended_at_ : due_at_) + time;
    if (due_at_ <= now()) return retrieve();
    delayed_send(ScheduledUserHandle(this), due_at_ - now(), RetrievalDue{});
  }

  [[nodiscard]] bool sends_written() const {
    return std::holds_alternative<SendsWritten>(orders_.front().task.conduct);
  }

  void plan() {
    Route route;
    if (routes_) route = sends_written() ? settings_.replicas.first_route() : routes_->route();
    auto& secrets = state_.secrets;
    if (secrets) {
      secrets->wallet.route = route;
      start({secrets->honest_queries(settings_.scheme, settings_.code.client), secrets->wallet});
    } else {
      report(runner(), Report{now(), PlanRequest{state_.holder, orders_.front().task, route}});
    }
  }

  void start(PlannedRetrieval planned) {
    planned_ = std::move(planned.queries);
    // Written queries go out just as they were written.
    if (!settings_.query_lengths.empty() && !sends_written()) {
      for (auto& exchange : planned_.exchanges) {
        // An outside program may have padded it already.
        if (is_padded(*exchange.frame)) continue;
        exchange.frame =
            make_frame(pad_query(*exchange.frame, settings_.query_lengths[raw(exchange.server)]));
      }
    }
    retrieval_ = planned.id;
    policy_ = planned.policy;
    if (failover_) {
      failover_->retrieval = retrieval_;
      tell(std::move(*std::exchange(failover_, nullptr)));
    } else {
      started_at_ = tell(event::Started{state_.name, retrieval_, policy_});
    }
    begin_round(planned_.exchanges.size() - planned_.held_back);
  }

  [[nodiscard]] std::span<Exchange> sent() {
    return std::span(planned_.exchanges).first(sent_count_);
  }

  void begin_round(std::size_t exchanges) {
    sent_count_ = exchanges;
    retries_ = 0;
    post_unanswered();
  }

  /// A retry is the very same bytes: fresh coefficients under the same pads would leak.
  void post_unanswered() {
    OutgoingQueries outgoing{ScheduledUserHandle(this), {}};
    outgoing.packets.reserve(sent_count_);
    for (const auto& exchange : sent()) {
      if (exchange.reply) continue;
      const auto retrieval = exchange.query->retrieval;
      if (retries_ > 0) {
        tell(event::Retried{state_.name, retrieval, exchange.server, retries_, exchange.replica});
      }
      outgoing.packets.push_back(
          {{}, MessageKind::query, state_.name, exchange.server, retrieval, exchange.frame, {}});
      outgoing.packets.back().replica = exchange.replica;
    }
    withdraw_deadline();
    auto pending = request(network_, settings_.timeout, std::move(outgoing));
    deadline_ = pending.id();
    pending.then([] {}, [this](const caf::error& /*timeout*/) { expire(); });
  }

  /// CAF 0.17 has no one call to withdraw a request. Its other timers will not do: a delayed
  /// message would keep each user who has left in memory until it was due, and an idle timeout is
  /// set anew by every reply, which would reorder users whose deadlines coincide and so change
  /// fingerprints.
  void withdraw_deadline() {
    if (!deadline_) return;
    clock().cancel_request_timeout(this, *deadline_);
    multiplexed_responses_.erase(*deadline_);
    deadline_.reset();
  }

  void receive(ServerId server, const Frame& frame) {
    auto reply = decode_reply(frame);
    if (!reply) throw std::runtime_error("a reply could not be decoded");
    const auto exchanges = sent();
    const auto awaiting = std::ranges::find_if(exchanges, [&](const Exchange& exchange) {
      return !exchange.reply && exchange.server == server &&
             ticket_of(*exchange.frame) == reply->ticket;
    });
    if (awaiting == exchanges.end()) return;
    awaiting->reply = std::move(reply);
    if (!all_replied(exchanges)) return;
    if (sent_count_ < planned_.exchanges.size()) {
      begin_round(planned_.exchanges.size());
    } else {
      finish();
    }
  }

  /// Returns false if no silent server has a replica left to try. The new queries have fresh coins
  /// and a new number, since the replicas that stay have answered under the old one.
  bool fail_over() {
    ServerSet silent{};
    for (const auto& exchange : sent()) {
      if (!exchange.reply) silent = silent | only(exchange.server);
    }
    const auto replaced = routes_->fail_over(silent);
    if (replaced == ServerSet{}) return false;
    planned_.exchanges.resize(std::exchange(sent_count_, 0));
    failover_ = std::make_unique<event::FailedOver>(
        event::FailedOver{state_.name, retrieval_, {}, replaced, std::move(planned_.exchanges)});
    plan();
    return true;
  }

  void expire() {
    deadline_.reset();
    if (routes_ && !sends_written() && fail_over()) return;
    if (retries_++ < settings_.retries) {
      post_unanswered();
    } else {
      finish();
    }
  }

  void finish() {
    withdraw_deadline();
    const auto& scheme = settings_.scheme;
    const auto first_round = sent().first(planned_.exchanges.size() - planned_.held_back);
    Frame message;
    if (planned_.decoding == Decoding::by_protocol &&
        std::ranges::none_of(first_round, &Exchange::refusal)) {
      if (auto decoded = decode_message(scheme, policy_, first_round, settings_.threads)) {
        message = make_frame(std::move(*decoded));
      }
    }
    if (planned_.decoding == Decoding::by_solving) {
      if (auto solved = solve_message(scheme, settings_.code.safeguards, sent(), policy_)) {
        message = make_frame(std::move(*solved));
      }
    }
    planned_.exchanges.resize(std::exchange(sent_count_, 0));
    EndedRetrieval ended{retrieval_, std::move(planned_.exchanges), std::move(message)};
    if (std::exchange(planned_, {}).decoding == Decoding::by_program) {
      return report(runner(), Report{now(), std::move(ended)});
    }
    conclude(std::move(ended));
  }

  void conclude(EndedRetrieval ended) {
    const bool detected = ended.message && settings_.owner &&
                          !is_authentic(*settings_.owner, policy_, *ended.message);
    const bool comes_back = detected && tries_ < tries_allowed(settings_.on_detect);
    const bool exhausts_replicas = !sends_written();
    const bool is_last = !comes_back && --orders_.front().repeats == 0;
    ended_at_ = tell(event::Finished{state_.name, retrieval_, arrived_at_, started_at_,
                                     std::move(ended.exchanges), std::move(ended.message), detected,
                                     comes_back, is_last, held_up_, exhausts_replicas});
    if (comes_back) {
      ++tries_;
      if (routes_) routes_->avoid_route();
      return plan();
    }
    if (!is_last) return schedule_repeat();
    orders_.pop_front();
    if (!orders_.empty()) return take_order();
    if (lifetime_ == Lifetime::one_order) quit();
  }

  const UserSettings& settings_;
  NetworkHandle network_;
  UserState state_;
  Lifetime lifetime_;
  /// Null without replicas.
  std::unique_ptr<RouteChooser> routes_;
  /// Set until the new queries of a failover are planned.
  std::unique_ptr<event::FailedOver> failover_;
  /// The first is under way.
  std::list<Order> orders_;
  Micros arrived_at_{};
  Micros due_at_{};
  Micros held_up_{};
  Micros ended_at_{};
  std::size_t tries_ = 0;
  PlannedQueries planned_;
  RetrievalId retrieval_;
  Policy policy_{};
  Micros started_at_{};
  std::size_t sent_count_ = 0;
  std::size_t retries_ = 0;
  /// The open request, whose timeout is the deadline for the replies.
  std::optional<caf::message_id> deadline_;
};

}  // namespace

UserHandle spawn_user(const ActorContext& context, const UserSettings& settings,
                      NetworkHandle network, UserState state, Lifetime lifetime) {
  return context.system.spawn<UserActor, caf::lazy_init>(&context, &settings, std::move(network),
                                                         std::move(state), lifetime);
}

}  // namespace dapac
