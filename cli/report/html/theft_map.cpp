#include "cli/report/html/page.hpp"
#include "cli/report/html/pictures.hpp"
#include "cli/report/text/phrases.hpp"

namespace dapac {
namespace {

constexpr double names_width = 170;
constexpr double row_height = 24;
constexpr double grid_top = 42;

enum class Holding : std::uint8_t { own, stolen, unsolved };

Markup chunk_cell(Holding holding, double x, double y, double width) {
  constexpr auto fills = std::to_array<const char*>({"#0b62a4", "#b3261e", "#e8ebef"});
  constexpr auto classes = std::to_array<const char*>({"own", "stolen", "unsolved"});
  constexpr auto signs =
      std::to_array<const char*>({"m-4,0l3,3l5,-6", "m-3.5,-3.5l7,7m0,-7l-7,7", ""});
  auto cell = markup("<rect class='{}' x='{}' y='{}' width='{}' height='20' rx='3' fill='{}'/>",
                     classes.at(raw(holding)), x, y, width - 3, fills.at(raw(holding)));
  if (holding == Holding::unsolved) return cell;
  return markup("{}<path d='M{},{}{}' fill='none' stroke='#fff' stroke-width='2'/>", cell,
                x + (width - 3) / 2, y + 10, signs.at(raw(holding)));
}

/// The user's own and robbed messages come first in the choice, then the first of the rest.
std::set<Policy> messages_to_show(const Shape& shape, const TraceSummary::StepSummary& step) {
  std::set<Policy> shown;
  const auto show = [&](Policy message) {
    if (shown.size() < most_mapped_messages) shown.insert(message);
  };
  std::ranges::for_each(step.owned, show);
  for (const auto& loot : step.loot) show(loot.message);
  std::ranges::for_each(shape.policies() | std::views::take(most_mapped_messages), show);
  return shown;
}

}  // namespace

Markup theft_map(const TraceSetup& setup, const TraceSummary::StepSummary& step) {
  const auto chunks = static_cast<double>(setup.chunks);
  const auto cell_width = std::max(260 / chunks, setup.parts > 1 ? 30.0 : 18.0);
  const auto x_of = [&](ChunkIndex index) {
    return names_width + cell_width * static_cast<double>(raw(index));
  };
  auto shapes = markup(
      "<text x='{}' y='34' text-anchor='end' class='title'>message</text><text x='{}' y='16' "
      "class='title'>chunk</text>",
      names_width - 10, names_width);
  for (const auto index : each<ChunkIndex>(setup.chunks)) {
    shapes += markup("<text class='minor' x='{}' y='34' text-anchor='middle'>{}</text>",
                     x_of(index) + cell_width / 2 - 1, chunk_number(index, setup.parts));
  }
  auto y = grid_top;
  for (const auto message : messages_to_show(setup.shape, step)) {
    const auto name = joined(values_of(setup.attributes, message));
    shapes += markup("\n<text x='{}' y='{}' text-anchor='end'><title>{}</title>{}</text>",
                     names_width - 10, y + 14, shortened(name, 200), shortened(name, 22));
    const auto loot = std::ranges::find(step.loot, message, &StolenChunks::message);
    for (const auto index : each<ChunkIndex>(setup.chunks)) {
      auto holding = std::ranges::count(step.owned, message) > 0 ? Holding::own : Holding::unsolved;
      if (loot != step.loot.end() && std::ranges::count(loot->chunks, index) > 0) {
        holding = Holding::stolen;
      }
      shapes += chunk_cell(holding, x_of(index), y, cell_width);
    }
    y += row_height;
  }
  double x = 110;
  for (const auto& [holding, name] : {std::pair(Holding::own, "its own"),
                                      {Holding::stolen, "stolen"},
                                      {Holding::unsolved, "not recovered"}}) {
    shapes += markup("<g class='key'>{}<text class='minor' x='{}' y='{}'>{}</text></g>",
                     chunk_cell(holding, x, y + 10, 25), x + 28, y + 24, name);
    x += 92;
  }
  return svg(names_width + cell_width * chunks + 10, y + 36,
             "Chunks of each message that " + step.user + " owns or stole", shapes);
}

}  // namespace dapac
