#pragma once

#include "adversary/flaws.hpp"
#include "protocol/exchange.hpp"
#include "protocol/server.hpp"
#include "tests/support/catch.hpp"

namespace dapac {

/// Servers and users without actors or a network.
struct World {
  explicit World(Scheme used, const std::vector<Flaw>& flaws = {}, std::size_t chunk_bytes = 16,
                 Seed seed = Seed{7})
      : scheme(std::move(used)),
        database(Database::random(scheme, chunk_bytes * scheme.chunk_count(),
                                  seeded_key(seed, "test messages"))),
        deployment(scheme, database, code_with(flaws).safeguards, seed),
        logs(deployment.issuers.size()),
        random(seeded_key(seed, "test")) {}

  Wallet user(Policy policy) {
    return enrol(scheme.shape(), deployment.issuers, as<Holder>(random.word()), policy);
  }

  std::vector<Exchange> honest_queries(Wallet& wallet) {
    FairRandomness chance(scheme, random);
    return seal_all(scheme, wallet, build_queries(scheme, wallet.policy, chance));
  }

  /// Each call starts the server anew, with nothing but its log.
  ServedQuery serve(ServerId server, ByteView frame) {
    return Server(deployment, server, logs[raw(server)]).serve(frame);
  }

  ServedQuery serve(Exchange& exchange) {
    auto service = serve(exchange.server, *exchange.frame);
    exchange.reply = decode_reply(service.reply);
    return service;
  }

  bool retrieves(Policy policy) {
    auto wallet = user(policy);
    auto exchanges = honest_queries(wallet);
    for (auto& exchange : exchanges) {
      if (serve(exchange).refusal) return false;
    }
    return std::ranges::equal(decode_message(scheme, policy, exchanges).value(),
                              database.message(policy));
  }

  /// Any row of this type that a server would accept.
  Row random_row(Type type) {
    const auto count = scheme.group_of(type).coefficient_count;
    Row row{type, random.bits(count), {}};
    while (scheme.users_pick_chunks() && row.chunks.size() < count) {
      row.chunks.push_back(as<ChunkIndex>(random.below(scheme.chunk_count())));
    }
    if (scheme.group_of(type).has<Witness>()) {
      row.shift = as<Shift>(random.below(1U << scheme.shift_bits()));
    }
    return row;
  }

  Scheme scheme;
  Database database;
  Deployment deployment;
  std::vector<ServerLog> logs;
  Random random;
};

inline Scheme paper(Sizes sizes) { return {SchemeKind::paper, Shape(std::move(sizes))}; }
inline Scheme naive(Sizes sizes) { return {SchemeKind::naive, Shape(std::move(sizes))}; }
inline Scheme gated(Sizes sizes, std::size_t collusion = 1) {
  return {SchemeKind::gated, Shape(std::move(sizes)), collusion};
}
inline Scheme hardened(Sizes sizes, std::size_t collusion = 1) {
  return {SchemeKind::hardened, Shape(std::move(sizes)), collusion};
}

/// A planted leak: the rows that other servers share come first, as in the paper's Table I.
inline RowsByServer rows_in_table_order(const Scheme& scheme, Policy wanted,
                                        UserRandomness& chance) {
  auto queries = build_queries(scheme, wanted, chance);
  for (auto& rows : queries) {
    std::ranges::stable_partition(rows, [&](const Row& row) {
      return row.type == scheme.type_of(scheme.group_of(row.type), wanted);
    });
  }
  return queries;
}

/// A planted leak: the last server's rows for the user's own types have even weight.
inline RowsByServer rows_of_even_weight(const Scheme& scheme, Policy wanted,
                                        UserRandomness& chance) {
  auto queries = build_queries(scheme, wanted, chance);
  const auto& group = scheme.groups().back();
  const auto type = scheme.type_of(group, wanted);
  const bool odd =
      std::ranges::find(queries.back(), type, &Row::type)->coefficients.count() % 2 == 1;
  for (const auto server : group.servers) {
    if (odd) std::ranges::find(queries[raw(server)], type, &Row::type)->coefficients.flip(0);
  }
  return queries;
}

}  // namespace dapac
