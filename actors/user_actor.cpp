#include <algorithm>

#include "actors/spawn.hpp"
#include "actors/supervised.hpp"

namespace dapac {
namespace {

class UserActor final : public Supervised<UserHandle> {
 public:
  UserActor(caf::actor_config& config, Monitor* monitor, const UserSettings* settings,
            NetworkHandle network, std::shared_ptr<UserState> state, Lifetime lifetime)
      : Supervised(config, *monitor, "a user"),
        settings_(*settings),
        network_(std::move(network)),
        state_(std::move(state)),
        lifetime_(lifetime) {}

  behavior_type make_behavior() override {
    set_error_handler([this](const caf::error& /*timeout*/) { expire(current_message_id()); });
    return {
        [this](const AnswerFrame& answer) { receive(answer.server, answer.frame); },
        [this](const RefusalFrame& refusal) { receive(refusal.server, refusal.frame); },
        [this](const UserTask& task) {
          task_ = task;
          tries_ = 0;
          start();
        },
    };
  }

 private:
  void start() {
    ++tries_;
    const auto& scheme = settings_.scheme;
    auto& wallet = *state_->wallet;
    planned_ = plan_queries(task_, {scheme, settings_.client, settings_.loopholes, state_->random,
                                    wallet, state_->solver.get(), cheater_});
    retrieval_ = {wallet.holder, planned_.sequence.value_or(wallet.last_used)};
    started_at_ = monitor().tell(event::Started{*state_->name, retrieval_, wallet.policy});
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
    OutgoingQueries outgoing{this, {}};
    outgoing.packets.reserve(sent_count_);
    for (const auto& exchange : sent()) {
      if (exchange.reply) continue;
      const auto retrieval = exchange.query->retrieval;
      if (retries_ > 0) {
        monitor().tell(event::Retried{*state_->name, retrieval, exchange.server, retries_});
      }
      // The network ends this work, so the step cannot end with the query still unsent.
      monitor().work_began();
      outgoing.packets.push_back(
          {{}, MessageKind::query, state_->name, exchange.server, retrieval, exchange.frame, {}});
    }
    send(network_, std::move(outgoing));
    set_deadline();
  }

  /// It comes as an error. A delayed message could not be withdrawn, and would keep each user that
  /// has left in memory until it was due.
  void set_deadline() {
    withdraw_deadline();
    deadline_ = caf::make_message_id(++deadline_count_);
    clock().set_request_timeout(clock().now() + settings_.timeout, this, *deadline_);
  }

  void withdraw_deadline() {
    if (deadline_) clock().cancel_request_timeout(this, *deadline_);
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

  void expire(caf::message_id deadline) {
    // On a real clock, it may have been on its way when it was withdrawn.
    if (deadline != deadline_) return;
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
        std::ranges::all_of(first_round,
                            [](const Exchange& one) { return one.answer() != nullptr; })) {
      message = make_frame(
          decode_message(scheme, state_->wallet->policy, first_round, settings_.threads));
    }
    if (planned_.decoding == Decoding::by_solving) {
      if (auto solved = state_->solver->solve_from(sent(), state_->wallet->policy)) {
        message = make_frame(std::move(*solved));
      }
    }
    if (state_->solver) state_->solver->note(sent());
    const bool detected = message && settings_.owner &&
                          !is_authentic(*settings_.owner, state_->wallet->policy, *message);
    const bool comes_back = detected && tries_ < tries_allowed(settings_.on_detect);
    monitor().tell(event::Finished{*state_->name, retrieval_, started_at_, sent(),
                                   std::move(message), detected, comes_back});
    planned_ = {};
    sent_count_ = 0;
    if (comes_back) return start();
    monitor().retrieval_ended();
    if (lifetime_ == Lifetime::one_retrieval) quit();
  }

  const UserSettings& settings_;
  NetworkHandle network_;
  std::shared_ptr<UserState> state_;
  Lifetime lifetime_;
  std::unique_ptr<BestCheater> cheater_;
  UserTask task_;
  std::size_t tries_ = 0;
  PlannedQueries planned_;
  RetrievalId retrieval_;
  Micros started_at_{};
  std::size_t sent_count_ = 0;
  std::size_t retries_ = 0;
  std::optional<caf::message_id> deadline_;
  std::uint64_t deadline_count_ = 0;
};

}  // namespace

UserHandle spawn_user(ActorContext context, const UserSettings& settings, NetworkHandle network,
                      std::shared_ptr<UserState> state, Lifetime lifetime) {
  return context.system.spawn<UserActor>(&context.monitor, &settings, std::move(network),
                                         std::move(state), lifetime);
}

}  // namespace dapac
