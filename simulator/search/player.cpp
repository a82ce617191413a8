#include "simulator/search/player.hpp"

#include <fmt/format.h>

#include "adversary/secrecy/measures/row_checker.hpp"
#include "simulator/checkers/secrecy_checker.hpp"
#include "simulator/search/rule_model.hpp"

namespace dapac {
namespace {

/// The users' ids each differ from this in one bit, so that a key which ignores a bit is noticed.
constexpr std::uint64_t first_holder = 0x9e37'79b9'7f4a'7c15;

class HistoryPlayer {
 public:
  HistoryPlayer(const Deployment& deployment, const History& history)
      : deployment_(deployment),
        scheme_(deployment.scheme),
        history_(history),
        logs_(deployment.replicas),
        servers_(deployment.replicas),
        secrecy_(scheme_) {
    for (const auto server : scheme_.shape().servers()) restart(server);
    // A deliberate flaw is a rule that servers are meant to break.
    if (deployment.safeguards == Safeguards{}) {
      rules_.emplace(scheme_, deployment.replicas, history.users);
    }
    for (const auto policy : history.users) {
      const auto flipped =
          wallets_.empty() ? 0 : std::rotl(wallets_.size(), static_cast<int>(history.holder_bit));
      secrecy_.open(wallets_.emplace_back(
          enrol(scheme_.shape(), deployment.issuers, as<Holder>(first_holder ^ flipped), policy)));
      wallets_.back().route = deployment.replicas.first_route();
    }
  }

  Playthrough play() && {
    for (; move_ < history_.moves.size(); ++move_) {
      const auto& move = history_.moves[move_];
      for (const auto server : members(move.crashed)) restart(server);
      if (move.change) {
        change_credentials(move.user, *move.change);
      } else if (!send_queries(move)) {
        break;
      }
      look_for_leak(wallets_[raw(move.user)].holder);
    }
    return std::move(result_);
  }

 private:
  /// Only its log is left of the server that ran before.
  void restart(ServerId server) {
    for (const auto replica : deployment_.replicas.of(server)) {
      servers_(server, replica).emplace(deployment_, server, logs_(server, replica), replica);
    }
  }

  void change_credentials(UserId user, const CredentialChange& change) {
    auto& wallet = wallets_[raw(user)];
    // Under a flaw, a log's last query need not be the highest that was answered.
    const auto highest =
        rules_ ? highest_answered(logs_, wallet.holder) : secrecy_.highest_answered(wallet.holder);
    record_everywhere(scheme_, change.apply(scheme_.shape(), deployment_.issuers, wallet, highest),
                      logs_);
    secrecy_.restate(wallet);
    if (rules_) rules_->record(user, change);
  }

  /// Whether the history can go on.
  bool send_queries(const Move& move) {
    auto& wallet = wallets_[raw(move.user)];
    const auto* accomplice = move.accomplice ? &wallets_[raw(*move.accomplice)] : nullptr;
    if (accomplice != nullptr) secrecy_.join(wallet.holder, accomplice->holder);
    return std::ranges::all_of(
        send_as_written(scheme_, move.queries, wallet, accomplice, {}).exchanges,
        [&](const Exchange& exchange) { return deliver(move, exchange); });
  }

  bool deliver(const Move& move, const Exchange& exchange) {
    const auto id = exchange.server;

    try {
      result_.queries.push_back({move_, servers_(id, exchange.replica)->serve(*exchange.frame)});
    } catch (const std::exception& error) {
      blame(id, fmt::format("broke down: {}", error.what()));
      return false;
    }
    const auto& served = result_.queries.back().served;
    if (rules_) {
      hold_to_rules(served, rules_->judge(move.user, exchange, move.queries.without));
    }
    if (served.refusal) return true;
    if (!check_bytes(served)) return false;
    secrecy_.record(served);
    return true;
  }

  void hold_to_rules(const ServedQuery& served, std::optional<Refusal> broken) {
    if (broken == served.refusal) return;
    blame(served.server,
          fmt::format(
              "{} a query that it must {}",
              served.refusal ? fmt::format("refused as {}", keyword(*served.refusal)) : "answered",
              broken ? fmt::format("refuse as {}", keyword(*broken)) : "answer"));
  }

  /// Whether every row has an equation.
  bool check_bytes(const ServedQuery& served) {
    const auto& rows = served.query->rows;
    const auto answer = served.answer();
    if (!row_checker_.has_right_key(served, answer)) {
      blame(served.server, "sent a key unlike the audit's");
    }
    const std::array whole{ByteRange{0, deployment_.database.chunk_bytes()}};
    for (std::size_t at = 0; at < rows.size(); ++at) {
      if (!has_equation(scheme_, rows[at]) || answer.row_count != rows.size()) {
        blame(served.server, "answered a row that has no meaning");
        return false;
      }
      if (row_checker_.first_difference(served, rows[at], answer.row(at), whole)) {
        blame(served.server, "answered a row unlike the audit's equation");
      }
      check_pads(served, rows[at]);
    }
    return true;
  }

  /// The audit numbers pads as the servers do, so it would not notice two that are one.
  void check_pads(const ServedQuery& served, const Row& row) {
    for (const auto pad : pads_in(scheme_, served.server, served.pads, row)) {
      const PadUse use{scheme_.type_of(scheme_.group_of(row.type), row.type.member), row.shift};
      if (pad_uses_.try_emplace(pad, use).first->second != use) {
        blame(served.server, "used one pad for two types or shifts");
      }
    }
  }

  void blame(ServerId server, std::string_view deed) {
    if (!result_.fault) {
      result_.fault =
          fmt::format("server {} {}", scheme_.description().attributes[raw(server)], deed);
    }
  }

  void look_for_leak(Holder holder) {
    if (result_.leak || secrecy_.leaked_chunks({&holder, 1}) == 0) return;
    result_.leak = {{}, secrecy_.entitlement(holder)};
    for (const auto user : each<UserId>(wallets_.size())) {
      if (secrecy_.are_pooled(holder, wallets_[raw(user)].holder)) {
        result_.leak->users.push_back(user);
      }
    }
  }

  const Deployment& deployment_;
  const Scheme& scheme_;
  const History& history_;
  ByReplica<ServerLog> logs_;
  ByReplica<std::optional<Server>> servers_;
  std::vector<Wallet> wallets_;
  SecrecyChecker secrecy_;
  RowChecker row_checker_{deployment_};
  std::optional<RuleModel> rules_;
  using PadUse = std::pair<Type, std::optional<Shift>>;
  std::map<Symbol, PadUse> pad_uses_;
  std::size_t move_ = 0;
  Playthrough result_;
};

}  // namespace

Playthrough play(const Deployment& deployment, const History& history) {
  return HistoryPlayer(deployment, history).play();
}

}  // namespace dapac
