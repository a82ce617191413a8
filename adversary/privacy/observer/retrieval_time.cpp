#include "adversary/privacy/observer/retrieval_time.hpp"
#include "base/portable_math.hpp"
#include "base/subspace.hpp"
#include "protocol/query_costs.hpp"

namespace dapac {

namespace {

/// Any series will do for counting.
constexpr auto some_series = Series{1};

/// Of the greater of two normal times, by Clark's formulas.
Moments slower_of(Moments one, Moments other) {
  if (one.mean < other.mean) std::swap(one, other);
  const auto spread = std::sqrt(one.variance + other.variance);
  const auto lead = one.mean - other.mean;
  if (lead >= 6 * spread) return one;
  const auto z = lead / spread;
  const auto density = portable_exp(-z * z / 2) * std::numbers::inv_sqrtpi / std::numbers::sqrt2;
  // The normal tail, to five places: Abramowitz and Stegun, 26.2.16.
  const auto t = 1 / (1 + 0.33267 * z);
  const auto tail = density * t * (0.4361836 + t * (-0.1201676 + t * 0.937298));
  // These two are measured from the mean of `one`.
  const auto mean = spread * density - lead * tail;
  const auto square =
      one.variance * (1 - tail) + (lead * lead + other.variance) * tail - lead * spread * density;
  return {one.mean + mean, std::max(square - mean * mean, 0.0)};
}

Sum picked_terms(const Scheme& scheme, const Row& row) {
  Sum terms;
  append_picked_terms(scheme, row, row.coefficients, some_series, terms);
  cancel_pairs(terms);
  return terms;
}

/// How many terms are left of two sums, each without pairs, once they have cancelled.
double count_left(const Sum& many, const Sum& few) {
  const auto shared = std::ranges::count_if(
      few, [&](Symbol term) { return std::ranges::binary_search(many, term); });
  return static_cast<double>(std::ssize(many) + std::ssize(few) - 2 * shared);
}

}  // namespace

RetrievalTime::RetrievalTime(const ObserverKnowledge& knowledge, const Key& key)
    : knowledge_(knowledge), speeds_(knowledge.speeds.value()), key_(key) {
  for (const auto server : members(scheme_.asked() - knowledge.known())) {
    const auto per_byte = speeds_.per_uplink_byte + speeds_.servers[raw(server)].per_query_byte;
    lengths_matter_ = lengths_matter_ || (per_byte > 0 && query_length_varies(scheme_, server));
  }
  for (const auto& group : scheme_.groups()) {
    if (!group.is_lone()) relate(group);
  }
}

void RetrievalTime::relate(const Group& group) {
  // A vector has a bit for each r, and then one for each ask that was added in.
  const auto randoms = group.random_count();
  const auto vector_of = [&](std::size_t ask) {
    auto vector = group.asks[ask].randoms;
    vector.resize(randoms + group.asks.size());
    return vector;
  };
  const auto is_watched = [&](std::size_t ask) {
    return contains(set_of(knowledge_.watched), group.asks[ask].server);
  };
  Subspace watched;
  for (std::size_t ask = 0; ask < group.asks.size(); ++ask) {
    if (is_watched(ask)) watched.add(vector_of(ask).set(randoms + ask));
  }
  for (std::size_t ask = 0; ask < group.asks.size(); ++ask) {
    if (is_watched(ask) || speeds_.servers[raw(group.asks[ask].server)].per_term == 0) continue;
    const auto rest = watched.coset_of(vector_of(ask));
    if (rest.none() || rest.find_first() < randoms) continue;
    auto& relation = relations_.emplace_back(Relation{&group, ask, {}, group.asks[ask].wanted});
    for_each_one(rest, [&](std::size_t bit) {
      relation.wanted ^= group.asks[relation.watched_asks.emplace_back(bit - randoms)].wanted;
    });
  }
}

void RetrievalTime::sample_terms() {
  constexpr std::size_t enough_coefficients = 2'000'000;
  const auto& shape = scheme_.shape();
  const auto load = scheme_.total_load();
  const auto users =
      std::clamp<std::size_t>(enough_coefficients / (load.coefficients + load.rows), 4, 1000);
  std::map<std::pair<ServerId, std::size_t>, std::vector<double>> counts;
  Random random(key_);
  for (std::size_t played = 0; played < users; ++played) {
    const auto user = as<Policy>(random.below(shape.policy_count()));
    FairRandomness randomness(scheme_, random);
    const auto queries = knowledge_.client(scheme_, user, randomness);
    for (const auto server : members(shape.all() - set_of(knowledge_.watched))) {
      for (const auto& row : queries[raw(server)]) {
        Sum fixed;
        append_fixed_terms(scheme_, row, server, shape.value(user, server), some_series, fixed);
        cancel_pairs(fixed);
        counts[{server, row.stamp ? max_groups : scheme_.group_of(row.type).number}].push_back(
            count_left(picked_terms(scheme_, row), fixed) +
            static_cast<double>(pads_in(scheme_, server, some_series, row).size()));
      }
    }
  }
  query_terms_.resize(shape.attribute_count());
  for (const auto& [rows_of, terms] : counts) {
    const auto rows = static_cast<double>(terms.size());
    auto& row = row_terms_[rows_of];
    for (const auto count : terms) row.mean += count / rows;
    for (const auto count : terms) row.variance += (count - row.mean) * (count - row.mean) / rows;
    auto& query = query_terms_[raw(rows_of.first)];
    query.mean += row.mean * rows / static_cast<double>(users);
    query.variance += row.variance * rows / static_cast<double>(users);
  }
}

void RetrievalTime::apply(const Relation& relation, const SeenRows& seen,
                          const Candidates& candidates, std::span<Moments> terms) const {
  const auto& group = *relation.group;
  const auto& ask = group.asks[relation.ask];
  const auto random_row = value_at(row_terms_, {ask.server, group.number});
  const auto pads = static_cast<double>(ask.randoms.count());
  Sum own;
  for (const auto& [type, rows] : seen.by_type) {
    const auto row =
        &scheme_.group_of(type) == &group ? sum_of(rows, relation.watched_asks) : std::nullopt;
    if (!row) continue;
    const auto picked = picked_terms(scheme_, *row);
    group.for_each_message(type, [&](std::size_t position, Policy message) {
      const auto place = candidates.place_of(message);
      if (!place) return;
      own.clear();
      for_each_one(relation.wanted, [&](std::size_t share) {
        append_share(
            scheme_, group,
            {static_cast<std::uint32_t>(position), message, static_cast<std::uint32_t>(share)},
            *row, some_series, own);
      });
      append_fixed_terms(scheme_, *row, ask.server, scheme_.shape().value(message, ask.server),
                         some_series, own);
      cancel_pairs(own);
      terms[*place].mean += count_left(picked, own) + pads - random_row.mean;
      terms[*place].variance -= random_row.variance;
    });
  }
}

const std::vector<double>& RetrievalTime::lengths_for(ServerId server, Policy first) {
  const auto& shape = scheme_.shape();
  first = shape.first_like(first, scheme_.known_to({}));
  auto& lengths = lengths_[{server, first}];
  while (lengths.size() < shape.size(server)) {
    const auto user = shape.with(first, server, as<Value>(lengths.size()));
    lengths.push_back(
        lengths_matter_ ? static_cast<double>(query_length(scheme_, server, user, Numbers::lowest))
                        : 0);
  }
  return lengths;
}

std::vector<Moments> RetrievalTime::predict(const SeenRows& seen, std::span<const double> own_times,
                                            const Candidates& candidates) {
  if (query_terms_.empty()) sample_terms();
  std::vector<Moments> slowest(candidates.size());
  std::vector<double> sent_at(candidates.size());
  for (const auto server : members(scheme_.asked())) {
    const auto& speed = speeds_.servers[raw(server)];
    std::vector terms(candidates.size(), query_terms_[raw(server)]);
    for (const auto& relation : relations_) {
      if (relation.group->asks[relation.ask].server == server) {
        apply(relation, seen, candidates, terms);
      }
    }
    // A watched server's work was seen, and it has no terms to predict.
    const auto watched = index_of(knowledge_.watched, server);
    const auto fixed = speed.fixed + (watched ? own_times[*watched] - speed.fixed_work : 0);
    const auto& lengths = lengths_for(server, candidates.first);
    for (std::size_t place = 0; place < candidates.size(); ++place) {
      const auto length = lengths[raw(scheme_.shape().value(candidates[place], server))];
      sent_at[place] += length * speeds_.per_uplink_byte;
      slowest[place] = slower_of(
          slowest[place], {sent_at[place] + length * speed.per_query_byte + fixed +
                               terms[place].mean * speed.per_term,
                           std::max(terms[place].variance, 0.0) * speed.per_term * speed.per_term});
    }
  }
  return slowest;
}

}  // namespace dapac
