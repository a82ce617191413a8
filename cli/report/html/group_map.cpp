#include "cli/report/html/page.hpp"
#include "cli/report/html/pictures.hpp"

namespace dapac {
namespace {

constexpr std::size_t most_mapped_groups = 40;

Markup group_map(const Attributes& attributes, ServerSet public_attributes,
                 std::span<const GroupOutline> groups) {
  constexpr double row_height = 28;
  const double column_width = attributes.size() > 6 ? 44 : 72;
  const auto x_of = [&](ServerId server) {
    return 40 + column_width * (static_cast<double>(raw(server)) + 0.5);
  };
  groups = groups.first(std::min(groups.size(), most_mapped_groups));
  const auto serve_x = x_of(as<ServerId>(attributes.size())) - column_width / 2 + 10;
  const auto bottom = 40 + row_height * static_cast<double>(groups.size());
  auto shapes = markup(
      "<text class='minor' x='2' y='16'>group</text><text class='minor' x='{}' "
      "y='16'>serves</text>",
      serve_x);
  for (const auto server : each<ServerId>(attributes.size())) {
    const auto& name = attributes[raw(server)].name;
    shapes += markup(
        "<path d='M{0},36V{1}' stroke='#dde1e7'/><text class='title' x='{0}' y='16' "
        "text-anchor='middle'><title>{2}</title>{3}</text>"
        "<text class='minor' x='{0}' y='30' text-anchor='middle'>{4}</text>\n",
        x_of(server), bottom, name, shortened(name, attributes.size() > 6 ? 5 : 9),
        contains(public_attributes, server) ? "public" : "");
  }
  double y = 40 + row_height / 2;
  std::size_t longest = 8;
  for (const auto& group : groups) {
    shapes += markup(
        "<text class='minor' x='12' y='{}'>{}</text><path class='group' d='M{},{}H{}' "
        "stroke='#0b62a4' stroke-width='3'/>",
        y + 4, &group - groups.data() + 1, x_of(group.servers.front()), y,
        x_of(group.servers.back()));
    for (const auto server : group.servers) {
      shapes +=
          markup("<circle cx='{}' cy='{}' r='6' fill='{}' stroke='#0b62a4' stroke-width='2'/>",
                 x_of(server), y, group.servers.size() > 1 ? "#0b62a4" : "#fff");
    }
    visit_cases(
        group.guard, [](Unguarded) {},
        [&](Witness witness) {
          shapes += markup("<path class='witness' d='M{},{}m0,-8l8,8l-8,8l-8,-8z' fill='#c2570c'/>",
                           x_of(witness.server), y);
        },
        [&](Lock lock) {
          for (const auto server : members(lock.servers)) {
            shapes += markup(
                "<rect class='lock' x='{}' y='{}' width='20' height='20' rx='3' fill='none' "
                "stroke='#17703c' stroke-width='2'/>",
                x_of(server) - 10, y - 10);
          }
        });
    const auto serve = shortened(group.serve, 48) + (group.reads_all ? "; reads all" : "");
    longest = std::max(longest, display_width(serve));
    shapes += markup("<text x='{}' y='{}'>{}</text>\n", serve_x, y + 4, serve);
    y += row_height;
  }
  return svg(serve_x + 7 * static_cast<double>(longest) + 8, bottom + 4,
             "The servers of each group, and what it serves", shapes);
}

}  // namespace

Markup group_section(const Attributes& attributes, ServerSet public_attributes,
                     std::span<const GroupOutline> groups) {
  if (groups.empty()) return {};
  std::string lead =
      "Joined servers give a share together, under pads. A ring is a lone server, which sends its "
      "rows in the clear.";
  const auto has = [&](const auto& part) { return std::ranges::any_of(groups, part); };
  if (has([](const GroupOutline& group) { return std::holds_alternative<Witness>(group.guard); })) {
    lead += " A diamond is a witness.";
  }
  if (has([](const GroupOutline& group) { return std::holds_alternative<Lock>(group.guard); })) {
    lead += " A square is a server whose key locks the share.";
  }
  return section(
      "groups", "Groups", lead,
      figure({}, group_map(attributes, public_attributes, groups),
             groups.size() > most_mapped_groups
                 ? fmt::format("A sample: {} of {} groups.", most_mapped_groups, groups.size())
                 : ""));
}

}  // namespace dapac
