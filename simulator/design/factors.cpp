#include "simulator/design/factors.hpp"

#include <fmt/format.h>

#include "base/random.hpp"

namespace dapac {
namespace {

/// In products of two factors, for each field. XOR alone is worth a longer search.
constexpr std::uint64_t work_for_xor = 1'500'000'000;
constexpr std::uint64_t work_for_a_field = 500'000'000;
constexpr std::size_t most_passes = 2000;

using Vector = std::vector<Factor>;

Factor plus(Factor one, Factor other) { return as<Factor>(raw(one) ^ raw(other)); }

/// A local search. It takes out one column at a time, and puts in the one that raises the rank of
/// most sets. A set that stays short of full rank counts for more each time.
class FactorSearch {
 public:
  FactorSearch(const Layout& layout, const std::vector<ServerSet>& sets, Field field,
               std::size_t most_masks)
      : layout_(layout),
        field_(field),
        most_masks_(most_masks),
        columns_(layout.mask_count(), Vector(layout.chunks)),
        masks_of_chunk_(layout.chunks),
        random_(seeded_key(Seed{1}, "design")) {
    for (const auto one : each<Factor>(field.size())) {
      for (const auto other : each<Factor>(field.size())) {
        products_.push_back(field.times(one, other));
      }
    }
    for (const auto set : sets) {
      Demand demand;
      for (std::size_t line = 0; line < layout.lines.size(); ++line) {
        const bool guards = layout.lines[line].guards(set);
        if (line < layout.chunks && !guards) demand.chunks.push_back(line);
        if (line >= layout.chunks && guards) demand.masks.push_back(line - layout.chunks);
      }
      if (!demand.chunks.empty()) demands_.push_back(std::move(demand));
    }
  }

  std::optional<MaskFactors> run(std::uint64_t most_work) {
    for (std::size_t pass = 0; pass < most_passes && work_ < most_work; ++pass) {
      for (std::size_t mask = 0; mask < columns_.size(); ++mask) choose_column(mask);
      bool is_done = true;
      for (auto& demand : demands_) {
        if (free_sums(demand, std::nullopt).empty()) continue;
        is_done = false;
        ++demand.weight;
      }
      if (is_done) return MaskFactors{field_, columns_};
    }
    return std::nullopt;
  }

 private:
  /// For one set: the chunks whose lines a cheater gets, and the masks that it does not get.
  struct Demand {
    std::vector<std::size_t> chunks;
    std::vector<std::size_t> masks;
    std::int64_t weight = 1;
  };

  /// A demand that the other columns leave open, and what the new column adds to each free sum.
  struct Gap {
    std::int64_t weight;
    std::vector<Vector> sums;
    Vector added = Vector(sums.size());
  };

  [[nodiscard]] Factor times(Factor one, Factor other) const {
    return products_[raw(one) * field_.size() + raw(other)];
  }

  /// A basis of the sums of a demand's chunks that come free of its masks.
  std::vector<Vector> free_sums(const Demand& demand, std::optional<std::size_t> left_out) {
    auto sums = transformed(demand.chunks, [&](std::size_t chunk) {
      Vector sum(layout_.chunks);
      sum[chunk] = Factor::one;
      return sum;
    });
    for (const auto mask : demand.masks) {
      if (mask == left_out) continue;
      work_ += 2 * (sums.size() + 1) * (demand.chunks.size() + 8);
      // The first sum that holds the mask cancels it in the others, and is then dropped.
      Vector pivot;
      Factor in_pivot{};
      std::erase_if(sums, [](const Vector& sum) { return sum.empty(); });
      for (auto& sum : sums) {
        Factor held{};
        for (const auto chunk : demand.chunks) {
          held = plus(held, times(sum[chunk], columns_[mask][chunk]));
        }
        if (held == Factor{}) continue;
        if (pivot.empty()) {
          pivot.swap(sum);
          in_pivot = held;
          continue;
        }
        for (const auto chunk : demand.chunks) {
          sum[chunk] = plus(times(in_pivot, sum[chunk]), times(held, pivot[chunk]));
        }
      }
    }
    std::erase_if(sums, [](const Vector& sum) { return sum.empty(); });
    return sums;
  }

  /// The weight of the gaps that the column narrows, once `step` is added to it at `chunk`.
  std::int64_t merit(const std::vector<Gap>& gaps, std::size_t chunk, Factor step) {
    std::int64_t total = 0;
    for (const auto& [weight, sums, added] : gaps) {
      std::size_t at = 0;
      while (at < sums.size() && added[at] == times(step, sums[at][chunk])) ++at;
      if (at < sums.size()) total += weight;
      work_ += at + 4;
    }
    return total;
  }

  void add_to(Vector& column, std::vector<Gap>& gaps, std::size_t chunk, Factor step) {
    if (column[chunk] == Factor{}) ++masks_of_chunk_[chunk];
    column[chunk] = plus(column[chunk], step);
    if (column[chunk] == Factor{}) --masks_of_chunk_[chunk];
    for (auto& [weight, sums, added] : gaps) {
      for (std::size_t at = 0; at < sums.size(); ++at) {
        added[at] = plus(added[at], times(step, sums[at][chunk]));
      }
    }
  }

  /// Makes the change of one factor that gains most. Of equals it takes the chunk with the fewest
  /// masks, and then any. Returns false if none gains.
  bool improve(Vector& column, std::vector<Gap>& gaps) {
    constexpr std::size_t most_steps = 7;
    const auto present = merit(gaps, 0, Factor{});
    std::tuple<std::int64_t, std::size_t, std::uint32_t, std::size_t, Factor> best{};
    for (std::size_t chunk = 0; chunk < layout_.chunks; ++chunk) {
      if (column[chunk] == Factor{} && masks_of_chunk_[chunk] == most_masks_) continue;
      for (std::size_t tried = 1; tried < field_.size() && tried <= most_steps; ++tried) {
        const auto step = as<Factor>(
            field_.size() <= most_steps + 1 ? tried : 1 + random_.below(field_.size() - 1));
        best = std::max(best, {merit(gaps, chunk, step), most_masks_ - masks_of_chunk_[chunk],
                               random_.half_word(), chunk, step});
      }
    }
    const auto [gained, room, tie_breaker, chunk, step] = best;
    if (gained > present) add_to(column, gaps, chunk, step);
    return gained > present;
  }

  /// The first pass builds each column from nothing, which keeps it short. Later ones start from
  /// the column as it is.
  void choose_column(std::size_t mask) {
    std::vector<Gap> gaps;
    for (const auto& demand : demands_) {
      if (!std::ranges::binary_search(demand.masks, mask)) continue;
      if (auto sums = free_sums(demand, mask); !sums.empty()) {
        gaps.push_back({demand.weight, std::move(sums)});
      }
    }
    auto& column = columns_[mask];
    for (std::size_t chunk = 0; chunk < layout_.chunks; ++chunk) {
      if (column[chunk] == Factor{}) continue;
      --masks_of_chunk_[chunk];
      add_to(column, gaps, chunk, std::exchange(column[chunk], Factor{}));
    }
    while (improve(column, gaps)) continue;
  }

  const Layout& layout_;
  Field field_;
  std::size_t most_masks_;
  Vector products_;
  std::vector<Demand> demands_;
  std::vector<Vector> columns_;
  std::vector<std::size_t> masks_of_chunk_;
  Random random_;
  std::uint64_t work_ = 0;
};

}  // namespace

std::optional<MaskFactors> find_factors(const Layout& layout, const std::vector<ServerSet>& sets,
                                        std::size_t most_masks, const ProgressHook& progress) {
  for (std::size_t size = 2; size <= Field::largest; size *= 2) {
    if (progress) progress(fmt::format("looking for factors in GF({})", size), 0, 0);
    FactorSearch search(layout, sets, Field(size), most_masks);
    if (auto found = search.run(size == 2 ? work_for_xor : work_for_a_field)) return found;
  }
  return std::nullopt;
}

}  // namespace dapac
