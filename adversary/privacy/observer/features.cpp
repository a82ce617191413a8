#include "adversary/privacy/observer/features.hpp"

#include <xxhash.h>

#include <algorithm>
#include <boost/endian/arithmetic.hpp>
#include <numeric>

#include "protocol/query_builder.hpp"

namespace dapac {
namespace {

/// A whole pattern becomes a few bytes of its hash, each a fact with 256 values.
constexpr std::size_t pattern_count = 4;
constexpr std::size_t bytes_per_pattern = 3;
constexpr std::size_t byte_values = 256;

using Pattern = std::vector<boost::endian::little_uint32_t>;

class FactList {
 public:
  FactList(std::vector<std::uint32_t>& facts, std::size_t limit) : facts_(facts), limit_(limit) {}

  /// Takes the next `values` numbers for one fact, and lists the one that holds. A value out of
  /// range lists none but still takes them, so that later facts keep their numbers.
  void add(std::size_t value, std::size_t values) {
    if (value < values && next_ + values <= limit_) {
      facts_.push_back(static_cast<std::uint32_t>(next_ + value));
    }
    next_ += values;
  }

  void add(const Bits& bits) {
    for (std::size_t at = 0; at < bits.size(); ++at) add(bits[at] ? 1 : 0, 2);
  }

  void add(const Pattern& pattern) {
    auto hash = XXH3_64bits(pattern.data(), pattern.size() * sizeof(Pattern::value_type));
    for (std::size_t byte = 0; byte < bytes_per_pattern; ++byte, hash /= byte_values) {
      add(hash % byte_values, byte_values);
    }
  }

 private:
  std::vector<std::uint32_t>& facts_;
  std::size_t limit_;
  std::size_t next_ = 0;
};

/// Replaces each value by the place where it first occurs, which keeps only what is equal.
template <class KeyOf>
Pattern equalities(const std::vector<std::uint64_t>& values, KeyOf key_of) {
  std::vector<std::pair<std::uint64_t, std::uint32_t>> sorted;
  sorted.reserve(values.size());
  for (const auto value : values) sorted.emplace_back(key_of(value), sorted.size());
  std::ranges::sort(sorted);
  Pattern firsts(values.size());
  for (std::size_t at = 0, run = 0; at < sorted.size(); ++at) {
    if (sorted[at].first != sorted[run].first) run = at;
    firsts[sorted[at].second] = sorted[run].second;
  }
  return firsts;
}

void add_index_patterns(const Scheme& scheme, const std::vector<const Row*>& rows, FactList& list) {
  constexpr int index_bits = 16;
  Pattern indices;
  std::vector<std::uint64_t> chunks;
  for (const auto* row : rows) {
    const auto* group = scheme.find_group(row->type);
    for (std::size_t at = 0; at < row->chunks.size(); ++at) {
      const auto message = group != nullptr ? group->message_at(row->type, at) : Policy{};
      indices.emplace_back(static_cast<std::uint32_t>(row->chunks[at]));
      chunks.push_back(raw(message) << index_bits | raw(row->chunks[at]));
    }
  }
  list.add(indices);
  list.add(equalities(chunks, [](std::uint64_t chunk) { return chunk; }));
  list.add(equalities(chunks, [](std::uint64_t chunk) { return chunk % (1U << index_bits); }));
}

/// The stamp XOR the shift of the wanted type's row is the position of the user's message.
void add_shifted_stamps(const Scheme& scheme, const std::vector<const Row*>& rows, FactList& list) {
  const auto stamped =
      std::ranges::find_if(rows, [](const Row* row) { return row->stamp.has_value(); });
  if (stamped == rows.end() || scheme.shift_bits() == 0) return;
  for (const auto* row : rows) {
    if (row->shift) {
      list.add(Bits(scheme.shift_bits(), raw(*row->shift) ^ raw(*(*stamped)->stamp)));
    }
  }
}

/// Which of so many rows of one type to XOR. The watched servers' cancellation leaves just the e.
std::vector<std::size_t> rows_to_add(const Group* group, ServerSet watched, std::size_t count) {
  std::vector<std::size_t> places(count);
  std::iota(places.begin(), places.end(), 0);
  if (group == nullptr || (group->ask.empty() && group->part_count() == 1)) return places;
  const auto servers = watched & group->server_set;
  if (count != members(servers).size() * group->part_count()) return places;
  for (const auto& [asks, shares] : group->cancellations(servers)) {
    if (shares.none()) continue;
    return transformed(asks, [&](std::size_t at) {
      return index_of(members(servers), group->asks[at].server).value() * group->part_count() +
             raw(group->asks[at].part);
    });
  }
  return places;
}

/// XORs the rows of each type, which must be adjacent and in the order of their servers.
void add_parities(const Scheme& scheme, ServerSet watched, const std::vector<const Row*>& rows,
                  FactList& list) {
  for (std::size_t first = 0, end = 0; first < rows.size(); first = end) {
    while (end < rows.size() && rows[end]->type == rows[first]->type) ++end;
    if (end - first == 1) continue;
    Bits parity(rows[first]->coefficients.size());
    for (const auto place :
         rows_to_add(scheme.find_group(rows[first]->type), watched, end - first)) {
      if (rows[first + place]->coefficients.size() == parity.size()) {
        parity ^= rows[first + place]->coefficients;
      }
    }
    list.add(parity);
  }
}

}  // namespace

FeatureMap::FeatureMap(const Scheme& scheme, std::span<const ServerId> watched,
                       std::size_t most_features)
    : scheme_(scheme), watched_(set_of(watched)) {
  const auto load = scheme.load(set_of(watched));
  coefficient_count_ = load.coefficients + load.shift_bits;
  const auto index_values = scheme.users_pick_chunks() ? scheme.chunk_count() : 0;
  const std::size_t parity_values = watched.size() > 1 || scheme.parts() > 1 ? 1 : 0;
  feature_count_ = pattern_count * bytes_per_pattern * byte_values +
                   coefficient_count_ * (2 + index_values + parity_values) + 2 * load.shift_bits;
  feature_count_ = std::min(feature_count_, most_features);
}

Features FeatureMap::describe(std::span<const Rows> queries) const {
  Features features;
  FactList list(features.facts, feature_count_);
  Pattern order;
  std::vector<const Row*> rows;
  for (const auto& received : queries) {
    for (const auto& row : received) {
      order.emplace_back(
          static_cast<std::uint32_t>(raw(row.type.fixed) ^ raw(row.type.group) << max_attributes));
      order.emplace_back(static_cast<std::uint32_t>(row.type.member));
      rows.push_back(&row);
    }
  }
  list.add(order);
  std::ranges::stable_sort(rows, {}, &Row::type);
  add_index_patterns(scheme_, rows, list);
  for (const auto* row : rows) {
    append_bits(features.coefficients, drawn_bits(scheme_, *row));
    for (const auto chunk : row->chunks) list.add(raw(chunk), scheme_.chunk_count());
  }
  features.coefficients.resize(coefficient_count_);
  list.add(features.coefficients);
  add_shifted_stamps(scheme_, rows, list);
  add_parities(scheme_, watched_, rows, list);
  return features;
}

}  // namespace dapac
