#include "adversary/attacks.hpp"

#include <algorithm>

namespace dapac {
namespace {

class Cheater {
 public:
  Cheater(const Mission& mission, const Means& means)
      : mission_(mission),
        means_(means),
        scheme_(means.scheme),
        shape_(scheme_.shape()),
        own_(means.wallet.policy),
        target_(mission.target.value_or(neighbour())) {}

  Attempt plan(Attack attack) {
    switch (attack) {
      case Attack::duplicate_type:
        return spoil([&](Rows& rows) {
          for (const auto at : aim(rows)) rows.push_back(twin_of(rows[at]));
        });
      case Attack::unknown_type:
        return spoil([&](Rows& rows) { rows.push_back(row_of_unknown_type()); });
      case Attack::wrong_length:
        return spoil([](Rows& rows) { rows[0].coefficients.pop_back(); });
      case Attack::bad_chunk:
        return spoil(
            [&](Rows& rows) { rows[0].chunks.at(0) = as<ChunkIndex>(scheme_.chunk_count()); });
      case Attack::forged_credential:
        return forge();
      case Attack::foreign_policy:
        return {seal_all(shape_, means_.wallet, queries_for(target_)), false};
      case Attack::steer:
        return steer();
      case Attack::replay:
        return replay();
      case Attack::pool:
        return pool();
    }
    throw std::logic_error("an attack without a plan");
  }

 private:
  /// The victim where no target is named: a message that the chosen server will read.
  [[nodiscard]] Policy neighbour() const {
    const auto next = as<ServerId>((raw(mission_.server) + 1) % shape_.attribute_count());
    return shape_.with(own_, next,
                       as<Value>((raw(shape_.value(own_, next)) + 1) % shape_.size(next)));
  }

  RowsByServer queries_for(Policy wanted) { return means_.client(scheme_, wanted, means_.chance); }

  template <class Edit>
  Attempt spoil(Edit edit) {
    auto queries = queries_for(own_);
    edit(queries[raw(mission_.server)]);
    return {seal_all(shape_, means_.wallet, std::move(queries))};
  }

  [[nodiscard]] bool holds(const Row& row, Policy message) const {
    return row.type == scheme_.type_of(scheme_.group_of(row.type), message);
  }

  /// The rows to play a trick with. Where the user picks chunks, that is one which its own message
  /// does not depend on, pointed at a chunk still lacking. Elsewhere it is all that hold the
  /// target, since one masked share says nothing.
  std::vector<std::size_t> aim(Rows& rows) const {
    std::vector<std::size_t> aimed;
    for (std::size_t at = 0; at < rows.size(); ++at) {
      auto& row = rows[at];
      if (!holds(row, target_)) continue;
      if (row.chunks.empty()) {
        aimed.push_back(at);
      } else if (!holds(row, own_)) {
        const auto lacking = means_.notebook->lacking(target_);
        if (!lacking.empty()) {
          row.chunks[scheme_.group_of(row.type).position_of(target_)] = lacking.front();
        }
        return {at};
      }
    }
    return aimed;
  }

  [[nodiscard]] Row twin_of(Row row) const {
    row.coefficients.flip(scheme_.group_of(row.type).position_of(target_));
    return row;
  }

  /// A single message or, where that is a type, all that have the verified value.
  [[nodiscard]] Row row_of_unknown_type() const {
    Type type{as<ServerSet>((std::uint64_t{1} << shape_.attribute_count()) - 1), own_};
    if (scheme_.find_group(type) != nullptr) type.fixed = set_of({&mission_.server, 1});
    return {type, Bits(1, 1), std::vector<ChunkIndex>(scheme_.users_pick_chunks() ? 1 : 0)};
  }

  Attempt replay() {
    Rows again;
    auto attempt = spoil([&](Rows& rows) {
      const auto aimed = aim(rows);
      again = rows;
      for (const auto at : aimed) again[at] = twin_of(rows[at]);
    });
    const auto server = mission_.server;
    const auto& first = *attempt.exchanges[raw(server)].query;
    attempt.exchanges.push_back(seal(server, {first.retrieval, first.value, std::move(again)},
                                     means_.wallet.credentials[raw(server)]));
    return attempt;
  }

  /// Wherever a whole group agrees with the target, moves the difference between its rows from
  /// the user's own message to the target. Each server still sees a valid query.
  Attempt steer() {
    auto queries = queries_for(own_);
    auto lacking = means_.notebook->lacking(target_);
    bool steered = false;
    for (const auto& group : scheme_.groups()) {
      const auto type = scheme_.type_of(group, own_);
      if (type != scheme_.type_of(group, target_)) continue;
      steered = true;
      const auto position = group.position_of(target_);
      for (const auto server : group.servers) {
        auto& row = *std::ranges::find(queries[raw(server)], type, &Row::type);
        if (!row.chunks.empty() && !lacking.empty()) row.chunks[position] = lacking.back();
        if (server != group.servers.back()) continue;
        row.coefficients.flip(position).flip(group.position_of(own_));
      }
      if (!lacking.empty()) lacking.pop_back();
    }
    return {seal_all(shape_, means_.wallet, std::move(queries)), !steered};
  }

  /// Runs Algorithm 2 for the target and claims its values, each with a wallet of `choose`'s.
  template <class Choose>
  Attempt pose_as_target(Sequence sequence, Choose choose) {
    auto queries = queries_for(target_);
    Attempt attempt{{}, false};
    for (const auto server : shape_.servers()) {
      const Wallet& wallet = choose(server);
      Query query{{wallet.holder, sequence},
                  shape_.value(target_, server),
                  std::move(queries[raw(server)])};
      attempt.exchanges.push_back(seal(server, std::move(query), wallet.credentials[raw(server)]));
    }
    return attempt;
  }

  Attempt forge() {
    return pose_as_target(means_.wallet.next_retrieval().sequence,
                          [&](ServerId /*server*/) -> const Wallet& { return means_.wallet; });
  }

  /// Both use one sequence number, so that only the holder tells their pads apart.
  Attempt pool() {
    auto& mine = means_.wallet;
    auto& theirs = *mission_.accomplice;
    mine.last_used = std::max(mine.last_used, theirs.last_used);
    theirs.last_used = mine.next_retrieval().sequence;
    const auto covers = [&](const Wallet& wallet, ServerId server) {
      return shape_.value(wallet.policy, server) == shape_.value(target_, server);
    };
    const auto covered = [&](const Wallet& wallet) {
      return std::ranges::count_if(shape_.servers(),
                                   [&](ServerId at) { return covers(wallet, at); });
    };
    // Pads cancel only between one holder's queries, so the closer of the two sends all it can.
    const auto& closer = covered(mine) >= covered(theirs) ? mine : theirs;
    const auto& further = &closer == &mine ? theirs : mine;
    return pose_as_target(mine.last_used, [&](ServerId server) -> const Wallet& {
      return covers(closer, server) ? closer : further;
    });
  }

  const Mission& mission_;
  const Means& means_;
  const Scheme& scheme_;
  const Shape& shape_;
  Policy own_;
  Policy target_;
};

}  // namespace

Attempt plan_attempt(const Mission& mission, const Means& means) {
  if (mission.attack) return Cheater(mission, means).plan(*mission.attack);
  return {seal_all(means.scheme.shape(), means.wallet,
                   means.client(means.scheme, means.wallet.policy, means.chance))};
}

}  // namespace dapac
