#include "simulator/design/layout.hpp"

#include "simulator/design/solver.hpp"

namespace dapac {
namespace {

/// For each number of chunks. Most searches end within a hundredth of it.
constexpr std::int64_t most_solver_steps = 100'000;

/// `copies` of each line, if they guard every set and cost no more than the bound.
std::optional<Layout> checked_layout(const RateBound& bound, const std::vector<ShareLine>& lines,
                                     const std::vector<std::size_t>& copies, std::size_t chunks) {
  Layout layout{chunks, {}};
  Integer cost;
  for (std::size_t at = 0; at < lines.size(); ++at) {
    layout.lines.insert(layout.lines.end(), copies[at], lines[at]);
    cost += lines[at].cost * copies[at];
  }
  const auto is_guarded = [&](ServerSet set) {
    return std::cmp_greater_equal(
        std::ranges::count_if(layout.lines,
                              [&](const ShareLine& line) { return line.guards(set); }),
        chunks);
  };
  if (Rational(cost) != bound.download() * chunks || !std::ranges::all_of(bound.sets, is_guarded)) {
    return std::nullopt;
  }
  std::ranges::stable_partition(
      layout.lines, [&](const ShareLine& line) { return line.guards(bound.sets.back()); });
  return layout;
}

}  // namespace

std::optional<Layout> find_layout(const RateBound& bound, std::size_t most_chunks) {
  // A solution is cheapest just if each of its lines guards as much weight as it costs, and each
  // set with a weight is guarded by no more than a message. So this programme needs no costs of
  // rows, and asks for few lines instead.
  const auto guarded = bound.guarded_weights();
  std::vector<ShareLine> lines;
  std::vector<Rational> sizes;
  for (std::size_t at = 0; at < bound.lines.size(); ++at) {
    if (guarded[at] != Rational(bound.lines[at].cost)) continue;
    lines.push_back(bound.lines[at]);
    sizes.push_back(bound.line_sizes[at]);
  }
  Programme programme{std::vector<double>(lines.size(), 1), {}};
  for (std::size_t set = 0; set < bound.sets.size(); ++set) {
    programme.constraints.push_back({transformed(lines,
                                                 [&](const ShareLine& line) {
                                                   return line.guards(bound.sets[set]) ? 1.0 : 0.0;
                                                 }),
                                     bound.weights[set] != 0});
  }

  // Whole rows are downloaded, so the chunks are a multiple of the rate's numerator.
  const Integer step = numerator(bound.rate());
  const auto known_to_work = common_denominator(sizes);
  for (auto count = step; count <= most_chunks; count += step) {
    const auto chunks = count.convert_to<std::size_t>();
    programme.need = static_cast<double>(chunks);
    const auto copies =
        count == known_to_work
            ? transformed(sizes,
                          [&](const Rational& size) {
                            return numerator(size * chunks).convert_to<std::size_t>();
                          })
            : propose_whole_sizes(programme, most_solver_steps);
    if (!copies) continue;
    if (auto layout = checked_layout(bound, lines, *copies, chunks)) return layout;
  }
  return std::nullopt;
}

}  // namespace dapac
