#include "adversary/secrecy/attacks.hpp"

#include <algorithm>

#include "base/overloaded.hpp"

namespace dapac {
namespace {

class Cheater {
 public:
  Cheater(const UserResources& user, ServerId server, std::optional<Policy> target)
      : user_(user),
        server_(server),
        named_target_(target),
        scheme_(user.scheme),
        shape_(scheme_.shape()),
        wallet_(user.own.wallet),
        own_(wallet_.policy),
        target_(target.value_or(neighbour())) {}

  PlannedQueries plan(Attack attack) {
    switch (attack) {
      case Attack::duplicate_type:
        return spoil([&](Rows& rows) {
          for (const auto at : aim(rows)) rows.push_back(twin_of(rows[at]));
        });
      case Attack::unknown_type:
        return spoil([&](Rows& rows) { rows.push_back(row_of_unknown_type()); });
      case Attack::wrong_length:
        return spoil([](Rows& rows) {
          std::ranges::find_if(rows, [](const Row& row) {
            return !row.coefficients.empty();
          })->coefficients.pop_back();
        });
      case Attack::bad_chunk:
        return spoil(
            [&](Rows& rows) { rows[0].chunks.at(0) = as<ChunkIndex>(scheme_.chunk_count()); });
      case Attack::forged_credential:
        return pose_alone(target_);
      case Attack::foreign_policy:
        return pose_alone(wallet_.closest_to(shape_, target_));
      case Attack::steer:
        return steer();
      case Attack::replay:
        return replay();
      case Attack::pool:
        return pool();
      case Attack::best:
        return best();
    }
    throw std::logic_error("an attack without a plan");
  }

 private:
  /// The victim where no target is named: a message that the chosen server will read.
  [[nodiscard]] Policy neighbour() const {
    auto next = server_;
    do {
      next = as<ServerId>((raw(next) + 1) % shape_.attribute_count());
    } while (next != server_ && contains(scheme_.known_to({}), next));
    return shape_.with(own_, next,
                       as<Value>((raw(shape_.value(own_, next)) + 1) % shape_.size(next)));
  }

  template <class Edit>
  PlannedQueries spoil(Edit edit) {
    auto queries = user_.queries_for(own_);
    edit(queries[raw(server_)]);
    return {seal_all(scheme_, wallet_, std::move(queries))};
  }

  [[nodiscard]] bool holds(const Row& row, Policy message) const {
    return row.stamp || row.type == scheme_.type_of(scheme_.group_of(row.type), message);
  }

  /// The rows to play a trick with. Where the user picks chunks, that is one which its own message
  /// does not depend on, pointed at a chunk still lacking. Elsewhere it is all that hold the
  /// target, since one masked share says nothing.
  std::vector<std::size_t> aim(Rows& rows) const {
    std::vector<std::size_t> aimed;
    for (std::size_t at = 0; at < rows.size(); ++at) {
      auto& row = rows[at];
      if (!holds(row, target_)) continue;
      aimed.push_back(at);
      if (!row.chunks.empty() && !holds(row, own_)) {
        const auto lacking = user_.solver.lacking(target_);
        if (!lacking.empty()) {
          row.chunks[scheme_.group_of(row.type).position_of(target_)] = lacking.front();
        }
        return {at};
      }
    }
    return aimed;
  }

  /// The stamp that goes with the target, under the shift at which this one goes with the user's
  /// own.
  [[nodiscard]] Stamp moved_to_target(Stamp stamp) const {
    const auto& pair = *scheme_.witnessed();
    return as<Stamp>(raw(stamp) ^ pair.position_of(own_) ^ pair.position_of(target_));
  }

  [[nodiscard]] Row twin_of(Row row) const {
    if (row.stamp) return Row::for_stamp(moved_to_target(*row.stamp));
    const auto& group = scheme_.group_of(row.type);
    if (!group.is_lone()) {
      row.coefficients.flip(group.coefficient_of(target_, raw(row.part) % group.shares.size()));
    }
    return row;
  }

  /// A single message; or else all that have the verified values; or else a group too many.
  [[nodiscard]] Row row_of_unknown_type() const {
    Type type{shape_.all(), own_};
    if (scheme_.find_group(type) != nullptr) type.fixed = scheme_.known_to(only(server_));
    if (scheme_.find_group(type) != nullptr) {
      type.group = as<GroupName>(scheme_.groups().size() + 1);
    }
    return {type, Bits(1, 1), std::vector<ChunkIndex>(scheme_.users_pick_chunks() ? 1 : 0)};
  }

  PlannedQueries replay() {
    Rows again;
    auto planned = spoil([&](Rows& rows) {
      const auto aimed = aim(rows);
      again = rows;
      for (const auto at : aimed) again[at] = twin_of(rows[at]);
    });
    planned.exchanges.push_back(seal(scheme_, server_, wallet_, own_, std::move(again)));
    // The second query waits, or it could arrive first and have the other refused as the replay.
    planned.held_back = 1;
    return planned;
  }

  /// Wherever a whole group agrees with the target, moves the difference between its rows from
  /// the user's own message to the target. Each server still sees a valid query.
  PlannedQueries steer() {
    auto queries = user_.queries_for(own_);
    auto lacking = user_.solver.lacking(target_);
    bool steered = false;
    for (const auto& group : scheme_.groups()) {
      const auto type = scheme_.type_of(group, own_);
      if (group.is_lone() || type != scheme_.type_of(group, target_)) continue;
      steered = true;
      const auto position = group.position_of(target_);
      // All rows of the group must name the same chunk, and each e moves to the target.
      for (const auto& ask : group.asks) {
        auto& row = std::ranges::find(queries[raw(ask.server)], type,
                                      &Row::type)[static_cast<std::ptrdiff_t>(ask.part)];
        if (!row.chunks.empty() && !lacking.empty()) row.chunks[position] = lacking.back();
        for_each_one(ask.wanted, [&](std::size_t share) {
          row.coefficients.flip(group.coefficient_of(target_, share))
              .flip(group.coefficient_of(own_, share));
        });
      }
      if (!lacking.empty()) lacking.pop_back();
      const auto* witness = std::get_if<Witness>(&group.guard);
      if (witness == nullptr) continue;
      auto& stamp = queries[raw(witness->server)].back().stamp;
      stamp = moved_to_target(stamp.value());
    }
    return {seal_all(scheme_, wallet_, std::move(queries)),
            steered ? Decoding::none : Decoding::by_protocol};
  }

  /// Runs Algorithm 2 for the target and claims these values, each with a wallet of `choose`'s.
  template <class Choose>
  PlannedQueries pose_as_target(Policy claimed, Choose choose) {
    auto queries = user_.queries_for(target_);
    PlannedQueries planned{{}, Decoding::none};
    for (const auto server : members(scheme_.asked())) {
      planned.exchanges.push_back(
          seal(scheme_, server, choose(server), claimed, std::move(queries[raw(server)])));
    }
    return planned;
  }

  PlannedQueries pose_alone(Policy claimed) {
    wallet_.next_retrieval();
    return pose_as_target(claimed, [&](ServerId /*server*/) -> const Wallet& { return wallet_; });
  }

  /// Both use one sequence number, so that only the holder tells their pads apart.
  PlannedQueries pool() {
    auto& mine = wallet_;
    auto& theirs = *user_.accomplice;
    mine.last_used = std::max(mine.last_used, theirs.last_used);
    theirs.last_used = mine.next_retrieval().sequence;
    const auto covers = [&](const Wallet& wallet, ServerId server) {
      const auto checked = scheme_.known_to(only(server));
      return shape_.first_like(wallet.closest_to(shape_, target_), checked) ==
             shape_.first_like(target_, checked);
    };
    const auto covered = [&](const Wallet& wallet) {
      return std::ranges::count_if(shape_.servers(),
                                   [&](ServerId at) { return covers(wallet, at); });
    };
    // Pads cancel only between one holder's queries, so the closer of the two sends all it can.
    const auto& closer = covered(mine) >= covered(theirs) ? mine : theirs;
    const auto& further = &closer == &mine ? theirs : mine;
    return pose_as_target(target_, [&](ServerId server) -> const Wallet& {
      return covers(closer, server) ? closer : further;
    });
  }

  /// With nothing left to steal, it takes its own message.
  PlannedQueries best() {
    auto& cheater = user_.cheater;
    if (!cheater || !cheater->fits(wallet_)) {
      cheater = std::make_unique<BestCheater>(scheme_, user_.code.loopholes, wallet_);
    }
    if (const auto cheating = cheater->next_retrieval(user_.solver, named_target_)) {
      return seal_retrieval(scheme_, wallet_, *cheating);
    }
    return user_.own.honest_queries(scheme_, user_.code.client);
  }

  const UserResources& user_;
  ServerId server_;
  std::optional<Policy> named_target_;
  const Scheme& scheme_;
  const Shape& shape_;
  Wallet& wallet_;
  Policy own_;
  Policy target_;
};

}  // namespace

std::optional<std::string> why_pointless(Attack attack, const Scheme& scheme, ServerId server) {
  const auto& name = scheme.name();
  if (attack == Attack::bad_chunk && !scheme.users_pick_chunks()) {
    return name + " has no chunk indices to spoil";
  }
  if (attack == Attack::steer && !scheme.has_pads()) {
    return name + " has only lone servers, which take no coefficients to steer";
  }
  if (!picks_a_server(attack)) return std::nullopt;
  if (!contains(scheme.asked(), server)) {
    return name + " never asks this server; choose another `server`";
  }
  if (attack == Attack::duplicate_type && scheme.load(server).rows == 0) {
    return "under " + name +
           " this server gives only a key, and takes no row to repeat; choose another `server`";
  }
  if ((attack == Attack::wrong_length || attack == Attack::replay) &&
      scheme.load(server).coefficients == 0) {
    return "under " + name + " this server takes no coefficients; choose another `server`";
  }
  if (probes_a_message(attack) && scheme.bound_attributes(server) == scheme.shape().all()) {
    return "under " + name +
           " this server verifies every attribute, so it reads no foreign message";
  }
  return std::nullopt;
}

PlannedQueries plan_queries(const UserTask& task, const UserResources& user) {
  return visit_cases(
      task.conduct,
      [&](FollowsProtocol) { return user.own.honest_queries(user.scheme, user.code.client); },
      [&](RunsAttack run) { return Cheater(user, run.server, task.target).plan(run.attack); },
      [&](const SendsWritten& written) {
        return send_as_written(user.scheme, *written, user.own.wallet, user.accomplice,
                               [&](Policy wanted) { return user.queries_for(wanted); });
      });
}

}  // namespace dapac
