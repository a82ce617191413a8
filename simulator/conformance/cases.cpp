#include "simulator/conformance/cases.hpp"

#include "simulator/runner/run.hpp"

namespace dapac {
namespace {

/// None of its values is 0, which would hide a wrong stride or byte order.
Policy user_of_cases(const Shape& shape) { return as<Policy>(shape.policy_count() - 1); }

/// Through the last replica of each server, since the first is what a missing route would give.
std::optional<Route> route_of_cases(const Replicas& replicas) {
  if (!replicas.need_routes()) return std::nullopt;
  Route route;
  for (const auto server : replicas.servers()) {
    route.set(server, as<Replica>(replicas.count(server) - 1));
  }
  return route;
}

class CaseWriter {
 public:
  CaseWriter(const System& system, const Deployment& deployment, Seed seed, ServerId server)
      : scheme_(system.scheme),
        replicas_(system.replicas),
        server_(server),
        server_name_(system.attributes[raw(server)].name),
        wallet_(wallet_of_cases(deployment, seed)),
        random_(seeded_key(seed, "conformance cases", raw(server))) {}

  std::vector<ConformanceCase> write() && {
    add_credential_cases();
    add_row_cases();
    add_number_cases();
    add_change_cases();
    add_frame_cases();
    add_route_cases();
    return std::move(cases_);
  }

 private:
  /// Just those of the wanted types, so that a case is short in any system.
  Rows own_rows() {
    FairRandomness randomness(scheme_, random_);
    return build_rows(scheme_, user_, randomness, [&](ServerId asked) {
      std::vector<Type> types;
      for (const auto& group : scheme_.groups()) {
        if (contains(group.server_set, asked)) types.push_back(scheme_.type_of(group, user_));
      }
      return types;
    })[raw(server_)];
  }

  [[nodiscard]] Move sending(WrittenQuery query, std::uint64_t number = 1,
                             std::optional<ServerId> to = {}) const {
    Move move;
    move.queries.sequence = as<Sequence>(number);
    move.queries.route = route_of_cases(replicas_);
    move.queries.by_server.emplace(to.value_or(server_), std::move(query));
    return move;
  }

  [[nodiscard]] Move claiming(Policy claimed, std::uint64_t number) const {
    auto move = sending(Rows(), number);
    move.queries.claims = {shape_.all(), claimed};
    return move;
  }

  [[nodiscard]] Rows rows_and(Row last) const {
    auto rows = rows_;
    rows.push_back(std::move(last));
    return rows;
  }

  void add(const std::string& name, std::vector<Move> moves) {
    cases_.push_back({server_name_ + ": " + name, {{user_}, std::move(moves)}});
  }

  /// The case, and the same with a crash before its last query.
  void add_with_crash(const std::string& name, std::vector<Move> moves) {
    add(name, moves);
    moves.back().crashed = only(server_);
    add(name + ", after a crash", std::move(moves));
  }

  void add_credential_cases() {
    add("no rows", {sending(Rows())});
    add("a false claim", {claiming(neighbour_, 1)});
    for (const auto attribute : members(scheme_.known_to(only(server_)))) {
      auto move = sending(rows_);
      move.queries.without = only(attribute);
      add("no credential for attribute " + std::to_string(raw(attribute)), {move});
    }
  }

  void add_row_cases() {
    const auto no_label = as<GroupName>(max_groups + 1);
    const Row foreign{{shape_.all(), neighbour_, no_label}, {}, {}};
    const Row unknown{{shape_.all(), user_, no_label}, {}, {}};
    add("a foreign row, and then a sound query under that number",
        {sending(rows_and(foreign)), sending(rows_)});
    add("a row of no group", {sending(rows_and(unknown))});
    add("two bad rows", {sending(Rows{unknown, foreign})});
    add("a policy that is none",
        {sending(rows_and({{shape_.all(), as<Policy>(shape_.policy_count())}, {}, {}}))});
    add("a stamp beyond the range",
        {sending(Rows{Row::for_stamp(as<Stamp>(std::uint64_t{1} << scheme_.shift_bits()))})});
    if (rows_.empty()) return;
    auto spoilt = rows_;
    spoilt[0].coefficients.push_back(true);
    add("one coefficient too many", {sending(spoilt)});
    add("a row twice", {sending(rows_and(rows_[0]))});
    if (rows_[0].stamp) return;
    auto respelled = rows_[0];
    respelled.type = {respelled.type.fixed, user_,
                      as<GroupName>(scheme_.group_of(respelled.type).number + 1)};
    add("a type spelled otherwise", {sending(Rows{respelled})});
    add("a type twice, in two spellings", {sending(rows_and(respelled))});
  }

  void add_number_cases() {
    add_with_crash("the same query again", {sending(rows_), sending(rows_)});
    add_with_crash("a lower number", {sending(rows_, 2), sending(rows_, 1)});
    if (!rows_.empty()) {
      add_with_crash("another query under one number", {sending(rows_), sending(Rows())});
    }
    // A double cannot tell the last two apart.
    constexpr auto large = std::uint64_t{1} << 62;
    add_with_crash("the number 0, and large numbers",
                   {sending(rows_, 0), sending(rows_, large), sending(Rows(), large + 1)});
  }

  void add_change_cases() {
    const Move revocation{{}, CredentialChange{user_, {}, only(server_)}};
    const Move grant{{}, CredentialChange{user_, only(server_), {}}};
    const Move change{{}, CredentialChange{neighbour_, only(server_), {}}};
    add_with_crash("a revoked credential", {revocation, sending(rows_)});
    add_with_crash("a credential that was given back", {revocation, grant, sending(rows_)});
    add_with_crash("an old credential", {change, claiming(neighbour_, 1), claiming(user_, 2)});
    const auto other = as<ServerId>((raw(server_) + 1) % shape_.attribute_count());
    const Move other_change{{}, CredentialChange{shape_.with(user_, other, {}), only(other), {}}};
    add_with_crash("a number that another server answered before a change",
                   {sending(Rows(), 3, other), other_change, sending(Rows(), 3)});
    add("the same query after a change, and then the next number",
        {sending(Rows()), other_change, sending(Rows()), sending(Rows(), 2)});
  }

  void add_frame_cases() {
    wallet_.route = route_of_cases(replicas_).value_or(Route());
    wallet_.next_retrieval();
    const auto sound = *seal(scheme_, server_, wallet_, user_, rows_).frame;
    const auto changed = [&](std::size_t at, std::size_t removed, const Bytes& added) {
      auto frame = sound;
      const auto place = frame.begin() + static_cast<std::ptrdiff_t>(at);
      frame.insert(frame.erase(place, place + static_cast<std::ptrdiff_t>(removed)), added.begin(),
                   added.end());
      return sending(frame);
    };
    const auto sequence_at = route_bytes(wallet_.route) + 10;
    const auto tag_at = sound.size() - sizeof(Tag);
    add("one query in three paddings", {sending(pad_query(sound, sound.size() + 9)), sending(sound),
                                        sending(pad_query(sound, 0))});
    add("a padded query that is padded again", {sending(pad_query(pad_query(sound, 0), 0))});
    add("a frame shorter than a ticket", {sending(Bytes{1, 1, 2, 3, 4})});
    add("a frame that ends early", {changed(tag_at - 1, 1, {})});
    add("a byte too many", {changed(tag_at, 0, {0})});
    add("another version", {changed(0, 1, {2})});
    add("the kind of an answer", {changed(1, 1, {2})});
    add("a number that is longer than it need be", {changed(sequence_at, 1, {0x81, 0})});
    add("a wrong tag", {changed(tag_at, 1, {static_cast<std::uint8_t>(~sound[tag_at])})});
  }

  void add_route_cases() {
    const auto with_route = [&](std::size_t servers, Replica first) {
      auto wallet = wallet_;
      wallet.route = {};
      for (const auto server : each<ServerId>(servers)) {
        wallet.route.set(server, wallet_.route.at(server));
      }
      wallet.route.set(ServerId{0}, first);
      return sending(*seal(scheme_, server_, wallet, user_, rows_).frame);
    };
    const auto servers = shape_.attribute_count();
    if (!replicas_.need_routes()) {
      return add("a route, with no replicas", {with_route(servers, {})});
    }
    add("a route that is too short", {with_route(servers - 1, wallet_.route.at({}))});
    add("a route through a replica that is none",
        {with_route(servers, as<Replica>(replicas_.count({})))});
    auto unrouted = sending(rows_);
    unrouted.queries.route = Route();
    add("no route", {unrouted});
    auto on_first_route = sending(rows_);
    on_first_route.queries.route.reset();
    add_with_crash("one number on two routes", {sending(rows_), on_first_route});
    if (replicas_.count(server_) == 1) return;
    auto misdirected = sending(rows_);
    misdirected.queries.sent_to[server_] = {};
    add("the route of another replica", {misdirected});
    const Move revocation{{}, CredentialChange{user_, {}, only(server_)}};
    const Move grant{{}, CredentialChange{user_, only(server_), {}}, {}, {}, only(server_)};
    add("a number that another replica answered before a change",
        {sending(rows_), revocation, grant, on_first_route});
  }

  const Scheme& scheme_;
  const Shape& shape_ = scheme_.shape();
  const Replicas& replicas_;
  ServerId server_;
  std::string server_name_;
  Wallet wallet_;
  Random random_;
  Policy user_ = wallet_.policy;
  Policy neighbour_ = shape_.with(user_, server_, {});
  Rows rows_ = own_rows();
  std::vector<ConformanceCase> cases_;
};

}  // namespace

Wallet wallet_of_cases(const Deployment& deployment, Seed seed) {
  const auto& shape = deployment.scheme.shape();
  auto wallet =
      enrol(shape, deployment.issuers, as<Holder>(holder_ids(seed).word()), user_of_cases(shape));
  wallet.route = deployment.replicas.first_route();
  return wallet;
}

ConformanceCase honest_case(const System& system, Seed seed) {
  const auto& scheme = system.scheme;
  const auto user = user_of_cases(scheme.shape());
  Random random(seeded_key(seed, "honest case"));
  FairRandomness randomness(scheme, random);
  auto rows = build_queries(scheme, user, randomness);
  Move move;
  move.queries.route = route_of_cases(system.replicas);
  for (const auto server : members(scheme.asked())) {
    move.queries.by_server.emplace(server, std::move(rows[raw(server)]));
  }
  return {"an honest retrieval", {{user}, {std::move(move)}}};
}

std::vector<ConformanceCase> rule_cases(const System& system, const Deployment& deployment,
                                        Seed seed) {
  std::vector<ConformanceCase> all;
  for (const auto server : system.scheme.shape().servers()) {
    std::ranges::move(CaseWriter(system, deployment, seed, server).write(),
                      std::back_inserter(all));
  }
  return all;
}

}  // namespace dapac
