#include "simulator/search/choices.hpp"
#include "simulator/search/history.hpp"

namespace dapac {
namespace {

constexpr std::size_t most_users = 3;
constexpr std::size_t most_moves = 7;

/// What users may do besides retrieving. Each history has its own few, so that they meet often.
enum class Tactic : std::uint8_t {
  other_users,
  change,
  same_number,
  old_credential,
  // These mostly get a query refused, and so come in fewer histories.
  revocation,
  crash,
  odd_number,
  false_claim,
  no_credential,
  fresh_coins,
  few_servers,
  few_rows,
  near_row,
  several_messages,
  repeated_row,
  foreign_row,
  respelled_row,
  malformed_row,
  // Only where there are replicas.
  wrong_replica,
  no_route,
};
constexpr std::uint32_t common_tactics = (1U << raw(Tactic::revocation)) - 1;

/// All that happens in a history circles one target, which its users nearly have the right to.
class HistoryGenerator {
 public:
  HistoryGenerator(const Scheme& scheme, const Replicas& replicas, Random& random, Choices& choices)
      : scheme_(scheme),
        shape_(scheme.shape()),
        replicas_(replicas),
        random_(random),
        choices_(choices) {
    // A common tactic is drawn for half of all histories, and each other one for a quarter.
    tactics_ = random_.half_word();
    tactics_ &= random_.half_word() | common_tactics;
    coin_flips_ = random_.below(4);
    target_ = any_policy();
  }

  History generate() && {
    History history{{}, {}, static_cast<unsigned>(random_.below(64))};
    users_.resize(has(Tactic::other_users) ? 2 + random_.below(most_users - 1) : 1);
    for (auto& user : users_) user.policy = history.users.emplace_back(near_target());
    history.moves.resize(2 + random_.below(most_moves - 1));
    for (auto& move : history.moves) {
      move.user = as<UserId>(random_.below(users_.size()));
      auto& user = users_[raw(move.user)];
      if (tries(Tactic::change, 3)) {
        move.change = change_of(user);
      } else if (tries(Tactic::revocation, 4)) {
        move.change = {user.policy, {}, some_attributes()};
      } else {
        add_queries(move, user);
      }
      if (replicas_.need_routes()) add_replicas(move);
    }
    tidy(shape_, history);
    return history;
  }

 private:
  struct User {
    Policy policy{};
    std::vector<Policy> past;
    std::uint64_t highest_number = 0;
  };

  bool one_in(std::uint64_t times) { return random_.below(times) == 0; }
  [[nodiscard]] bool has(Tactic tactic) const { return (tactics_ >> raw(tactic) & 1U) != 0; }
  bool tries(Tactic tactic, std::uint64_t once_in = 2) { return has(tactic) && one_in(once_in); }
  auto& any_of(auto& items) { return items[choices_.place_among(items.size())]; }
  Policy any_policy() { return as<Policy>(choices_.place_among(shape_.policy_count())); }
  ServerId any_server() { return as<ServerId>(random_.below(shape_.attribute_count())); }
  ServerSet some_attributes() {
    return one_in(2) ? only(any_server()) : as<ServerSet>(1 + random_.below(raw(shape_.all())));
  }

  Policy near_target() {
    if (one_in(8)) return any_policy();
    auto policy = target_;
    do {
      const auto attribute = any_server();
      const auto other =
          choices_.other_than(raw(shape_.value(target_, attribute)), shape_.size(attribute));
      policy = shape_.with(policy, attribute, as<Value>(other));
    } while (one_in(3));
    return policy;
  }

  CredentialChange change_of(User& user) {
    const auto to = !user.past.empty() && one_in(4) ? any_of(user.past) : near_target();
    user.past.push_back(std::exchange(user.policy, to));
    // Values that it keeps are named too at times, which gives back a revoked credential.
    return {to, one_in(2) ? shape_.all() : shape_.differing(user.past.back(), to), {}};
  }

  Sequence number_for(User& user) {
    if (tries(Tactic::odd_number)) {
      // Numbers that agree in their low bits find a counter that is too narrow.
      const auto distance = std::uint64_t{1} << (one_in(2) ? std::uint64_t{8} << random_.below(3)
                                                           : random_.below(60));
      last_number_ = one_in(2) ? last_number_ + distance
                               : last_number_ - std::min(last_number_, one_in(2) ? distance : 1);
    } else if (!has(Tactic::same_number) || one_in(4)) {
      last_number_ = user.highest_number + 1;
    }
    user.highest_number = std::max(user.highest_number, last_number_);
    return as<Sequence>(last_number_);
  }

  Policy claims_for(const User& user, Policy wanted) {
    if (tries(Tactic::false_claim)) return shape_.with(user.policy, some_attributes(), wanted);
    auto claimed = user.policy;
    if (!tries(Tactic::old_credential)) return claimed;
    for (const auto past : user.past) {
      claimed = shape_.with(claimed, shape_.all() - shape_.differing(past, wanted), wanted);
    }
    return claimed;
  }

  /// They are kept, so that queries in different moves and of different users fit together.
  const RowsByServer& honest_rows_for(Policy wanted) {
    auto& rows = honest_rows_[wanted];
    if (rows.empty()) rows = choices_.rows_for(wanted, coin_flips_);
    return rows;
  }

  void add_queries(Move& move, User& user) {
    if (users_.size() > 1 && one_in(2)) {
      move.accomplice =
          as<UserId>((raw(move.user) + 1 + random_.below(users_.size() - 1)) % users_.size());
    }
    if (tries(Tactic::crash)) move.crashed = one_in(2) ? shape_.all() : some_attributes();
    if (tries(Tactic::fresh_coins)) honest_rows_.clear();
    auto wanted = target_;
    if (one_in(3)) wanted = one_in(2) ? user.policy : near_target();
    const auto claimed = claims_for(user, wanted);
    move.queries.sequence = number_for(user);
    move.queries.claims = {shape_.all(), claimed};
    if (tries(Tactic::no_credential)) move.queries.without = only(any_server());

    std::vector<Policy> also_wanted(tries(Tactic::several_messages) ? 1 + random_.below(3) : 0);
    for (auto& policy : also_wanted) policy = near_target();

    for (const auto server : shape_.servers()) {
      // A server that knows the wanted policy to be foreign is often left for later.
      const auto nearest = shape_.with(wanted, scheme_.known_to(only(server)), claimed);
      if (tries(Tactic::few_servers) || (nearest != wanted && one_in(2))) continue;
      auto rows = honest_rows_for(wanted)[raw(server)];
      if (!tries(Tactic::foreign_row, 3)) {
        replace_foreign(rows, honest_rows_for(nearest)[raw(server)]);
      }
      for (const auto policy : also_wanted) superpose(rows, honest_rows_for(policy)[raw(server)]);
      choices_.lengthen(rows, server, claimed);
      alter(rows, wanted);
      if (!rows.empty() || contains(scheme_.lockers(), server) || one_in(4)) {
        move.queries.by_server.emplace(server, std::move(rows));
      }
    }
  }

  Replica any_replica(ServerId server) {
    return as<Replica>(choices_.place_among(replicas_.count(server)));
  }

  /// A route stays for a while, and often changes at one server alone, so that answers fit
  /// together.
  void add_replicas(Move& move) {
    if (move.change) {
      if (tries(Tactic::crash)) move.crashed = one_in(2) ? shape_.all() : some_attributes();
      return;
    }
    for (const auto server : members(one_in(2)   ? ServerSet{}
                                     : one_in(2) ? shape_.all()
                                                 : only(any_server()))) {
      last_route_.set(server, any_replica(server));
    }
    move.queries.route = tries(Tactic::no_route) ? Route() : last_route_;
    for (const auto server : members(replicas_.replicated())) {
      const bool is_free = move.queries.route->empty() || tries(Tactic::wrong_replica);
      if (is_free && move.queries.by_server.contains(server)) {
        move.queries.sent_to[server] = any_replica(server);
      }
    }
  }

  /// Both lists are honest rows for one server, so they have the same length and order of groups.
  static void replace_foreign(Rows& rows, const Rows& acceptable) {
    for (std::size_t at = 0; at < rows.size(); ++at) {
      if (rows[at].type != acceptable[at].type) rows[at] = acceptable[at];
    }
  }

  /// Makes the rows ask for the XOR of what they and the others ask for.
  void superpose(Rows& rows, const Rows& others) {
    for (std::size_t at = 0; at < others.size(); ++at) {
      if (others[at].stamp && one_in(2)) rows.push_back(others[at]);
      if (others[at].type == rows[at].type) rows[at].coefficients ^= others[at].coefficients;
    }
  }

  void alter(Rows& rows, Policy wanted) {
    const auto insert = [&](Row row) {
      const auto place = static_cast<std::ptrdiff_t>(choices_.place_among(rows.size() + 1));
      rows.insert(rows.begin() + place, std::move(row));
    };
    if (tries(Tactic::few_rows)) std::erase_if(rows, [&](const Row& /*row*/) { return one_in(2); });
    if (tries(Tactic::foreign_row, 3)) {
      const auto& others = honest_rows_for(near_target());
      if (const auto& foreign = any_of(others); !foreign.empty()) insert(any_of(foreign));
    }
    if (rows.empty()) return;
    if (tries(Tactic::near_row)) nudge(any_of(rows), wanted);
    if (tries(Tactic::repeated_row, 3)) {
      auto twin = any_of(rows);
      if (!one_in(4)) nudge(twin, wanted);
      if (one_in(2)) respell(twin);
      insert(std::move(twin));
    }
    if (tries(Tactic::respelled_row)) respell(any_of(rows));
    if (tries(Tactic::malformed_row, 3)) malform(any_of(rows));
  }

  /// Changes a shift or a stamp, or what a row picks of one message, often the wanted one.
  void nudge(Row& row, Policy wanted) {
    if (row.stamp || (row.shift && one_in(2))) {
      const auto distance = choices_.place_among(std::uint64_t{1} << scheme_.shift_bits());
      if (row.stamp) row.stamp = as<Stamp>(raw(*row.stamp) ^ distance);
      if (row.shift) row.shift = as<Shift>(raw(*row.shift) ^ distance);
      if (one_in(2)) return;
    }
    if (row.coefficients.empty()) return;
    const auto& group = scheme_.group_of(row.type);
    const auto message = one_in(2) ? wanted : any_policy();
    const auto position = group.coefficient_of(
        message, group.shares.size() > 1 ? choices_.place_among(group.shares.size()) : 0);
    if (row.chunks.empty() || one_in(2)) {
      row.coefficients.flip(position);
    } else {
      row.chunks[position] = as<ChunkIndex>(random_.below(scheme_.chunk_count()));
    }
  }

  void respell(Row& row) {
    if (row.stamp) return;
    if (one_in(3)) {
      row.type.group = as<GroupName>(scheme_.group_of(row.type).number + 1);
    } else {
      row.type.member = shape_.with(any_policy(), row.type.fixed, row.type.member);
    }
  }

  void malform(Row& row) {
    const auto excess = choices_.excess();
    const auto wrong_length = [&](std::size_t size) {
      return size >= excess && one_in(2) ? size - excess : size + excess;
    };
    const auto stamps =
        scheme_.witnessed() ? std::min<std::uint64_t>(excess << scheme_.shift_bits(), 1U << 30) : 0;
    // Only a general scheme has rows with parts.
    switch (random_.below(scheme_.description().is_general() ? 10 : 8)) {
      case 0:
        return row.coefficients.resize(wrong_length(row.coefficients.size()));
      case 1:
        return row.chunks.resize(wrong_length(row.chunks.size()));
      case 2:
        if (row.chunks.empty()) row.chunks.resize(row.coefficients.size());
        if (!row.chunks.empty()) {
          any_of(row.chunks) =
              as<ChunkIndex>(scheme_.chunk_count() + std::min<std::uint64_t>(excess - 1, 256));
        }
        return;
      case 3:
        row.type.member = as<Policy>(raw(row.type.member) + shape_.policy_count());
        return;
      case 4:
        row.type.fixed = as<ServerSet>(raw(row.type.fixed) ^ raw(only(any_server())));
        return;
      case 5:
        row.shift = row.shift && one_in(2) ? std::nullopt : std::optional(as<Shift>(stamps));
        return;
      case 6:
        if (one_in(2)) row = {};
        row.stamp = as<Stamp>(one_in(2) ? stamps : 0);
        return;
      case 7:
        row.type.group = as<GroupName>(random_.below(scheme_.groups().size() + 2));
        return;
      default:
        row.part = as<Part>(raw(row.part) + 1 + random_.below(scheme_.parts()));
    }
  }

  const Scheme& scheme_;
  const Shape& shape_;
  const Replicas& replicas_;
  Random& random_;
  Choices& choices_;
  /// One bit for each tactic.
  std::uint32_t tactics_ = 0;
  std::size_t coin_flips_ = 0;
  Policy target_{};
  std::vector<User> users_;
  std::uint64_t last_number_ = 1;
  Route last_route_ = replicas_.first_route();
  std::map<Policy, RowsByServer> honest_rows_;
};

}  // namespace

History random_history(const Scheme& scheme, const Replicas& replicas, Random& random,
                       Scale scale) {
  if (scale == Scale::large) {
    LargeChoices choices(scheme, random);
    return HistoryGenerator(scheme, replicas, random, choices).generate();
  }
  SmallChoices choices(scheme, random);
  return HistoryGenerator(scheme, replicas, random, choices).generate();
}

}  // namespace dapac
