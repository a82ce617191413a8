#include "adversary/secrecy/written_queries.hpp"

namespace dapac {
namespace {

/// A public attribute without a credential is left out. The server's own cannot be, so the user
/// issues that one itself, without the server's secret.
Exchange seal_without(ServerSet without, const Scheme& scheme, ServerId server,
                      const Wallet& wallet, Policy claimed, Rows rows) {
  const auto& shape = scheme.shape();
  Query query{wallet.latest_retrieval(), shape.value(claimed, server), std::move(rows)};
  auto credential = contains(without, server) ? Issuer{server, {}}.issue(wallet.holder, query.value)
                                              : wallet.credential_for(server, query.value);
  for (const auto attribute : members(scheme.known_to({}) - only(server) - without)) {
    query.shown.push_back(shape.value(claimed, attribute));
    credential = both(credential, wallet.credential_for(attribute, query.shown.back()));
  }
  return seal(server, std::move(query), credential);
}

}  // namespace

PlannedQueries send_as_written(const Scheme& scheme, const WrittenQueries& written, Wallet& own,
                               const Wallet* accomplice,
                               const std::function<RowsByServer(Policy)>& honest_rows_for) {
  const auto& shape = scheme.shape();
  const auto sequence = written.sequence ? *written.sequence : own.next_retrieval().sequence;
  own.last_used = std::max(own.last_used, sequence);
  // The queries are sealed with a copy, so that the user keeps neither the borrowed credentials nor
  // an older sequence number.
  auto wallet = own;
  wallet.last_used = sequence;
  wallet.route = written.route.value_or(own.route);
  if (accomplice != nullptr) wallet.borrow(shape, *accomplice);
  const auto claiming = [&](Policy usual) {
    return shape.with(usual, written.claims.fixed, written.claims.member);
  };

  std::optional<RowsByServer> honest;
  PlannedQueries planned{{}, Decoding::by_solving, 0, wallet.latest_retrieval()};
  const auto send = [&](ServerId server, Policy usual, const Rows& rows) {
    planned.exchanges.push_back(
        seal_without(written.without, scheme, server, wallet, claiming(usual), rows));
  };
  for (const auto& [server, query] : written.by_server) {
    if (const auto* bytes = std::get_if<Bytes>(&query)) {
      planned.exchanges.push_back(exchange_of_frame(server, *bytes, wallet.latest_retrieval()));
    } else if (const auto* rows = std::get_if<Rows>(&query)) {
      // Unless `claims` does, the first row says which of its own credentials to show.
      send(server, rows->empty() ? own.policy : own.closest_to(shape, rows->front().type.member),
           *rows);
    } else {
      if (!honest) honest = honest_rows_for(claiming(own.policy));
      send(server, own.policy, (*honest)[raw(server)]);
    }
    const auto other = written.sent_to.find(server);
    planned.exchanges.back().replica =
        other != written.sent_to.end() ? other->second : wallet.route.at(server);
  }
  return planned;
}

}  // namespace dapac
