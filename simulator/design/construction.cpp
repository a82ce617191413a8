#include "simulator/design/construction.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "base/text/wording.hpp"
#include "simulator/design/factors.hpp"

namespace dapac {
namespace {

/// `by_role_dept`, or `by_all`. A name that could not stand in a sum gives way to its number.
std::string mask_stem(ServerSet attributes, const std::vector<std::string>& names) {
  constexpr std::size_t longest_name = 12;
  if (attributes == first_servers(names.size())) return "by_all";
  std::string stem = "by";
  for (const auto attribute : members(attributes)) {
    auto name = names[raw(attribute)];
    std::ranges::replace_if(
        name, [](char letter) { return letter == ' ' || letter == '-'; }, '_');
    const bool is_plain =
        name.size() <= longest_name && std::ranges::all_of(name, [](char letter) {
          return letter == '_' || std::isalnum(static_cast<unsigned char>(letter)) != 0;
        });
    stem += "_" + (is_plain ? name : fmt::format("attr{}", raw(attribute) + 1));
  }
  return stem;
}

void add_mask(Description& scheme, ServerSet attributes) {
  const auto stem = mask_stem(attributes, scheme.attributes);
  auto name = stem;
  for (int copy = 2; index_of(scheme.masks, name, &Mask::name); ++copy) {
    name = fmt::format("{}_{}", stem, copy);
  }
  scheme.masks.push_back({name, attributes});
}

/// Several designs can then stand in one sweep.
std::string name_of(const DesignProblem& problem) {
  const auto& sizes = problem.sizes;
  const bool are_equal = std::ranges::min(sizes) == std::ranges::max(sizes);
  return fmt::format("{}N{}{}-T{}", designed_name_start, sizes.size(),
                     are_equal ? fmt::format("-K{}", sizes[0]) : "", problem.collusion);
}

std::string summary_of(const DesignProblem& problem, const RateBound& bound,
                       const std::vector<std::string>& names) {
  const auto shown = named(problem.public_attributes, names);
  return fmt::format(
      "The cheapest safe scheme of groups and masks for attributes of {} values, with the rate {}. "
      "{}{}.",
      fmt::join(problem.sizes, ", "), bound.rate().str(),
      problem.collusion == 1 ? "No servers may collude"
                             : fmt::format("At most {} servers may collude", problem.collusion),
      shown.empty() ? "" : ", and every server knows " + listed(shown));
}

Description described(const DesignProblem& problem, const RateBound& bound, const Layout& layout,
                      const MaskFactors& factors, const std::vector<std::string>& names) {
  Description scheme;
  scheme.name = name_of(problem);
  scheme.summary = summary_of(problem, bound, names);
  scheme.attributes = names;
  scheme.public_attributes = problem.public_attributes;
  scheme.chunks = layout.chunks;
  scheme.field = factors.field;
  for (const auto& line : layout.lines) {
    const auto servers = members(line.servers);
    const auto number = scheme.groups.size();
    auto& share =
        scheme.groups.emplace_back(Description::Group{{servers.begin(), servers.end()}, {Share{}}})
            .serve[0];
    if (number >= layout.chunks) {
      share.masks = {Term{number - layout.chunks}};
      add_mask(scheme, line.is_lone() ? line.depends_on : first_servers(names.size()));
      continue;
    }
    share.chunks = {Term{number}};
    for (std::size_t mask = 0; mask < layout.mask_count(); ++mask) {
      if (const auto factor = factors.columns[mask][number]; factor != Factor{}) {
        share.masks.push_back({mask, factor});
      }
    }
  }
  return scheme;
}

NoScheme past_limit(const std::string& needed, std::size_t limit) {
  return {fmt::format("the one found needs {}, and a scheme file may have {}", needed, limit)};
}

}  // namespace

std::variant<Description, NoScheme> construct_scheme(const DesignProblem& problem,
                                                     const RateBound& bound,
                                                     const std::vector<std::string>& names,
                                                     const ProgressHook& progress) {
  if (progress) progress("looking for few chunks", 0, 0);
  const auto layout = find_layout(bound, max_chunks);
  if (!layout) {
    return past_limit(common_denominator(bound.line_sizes).str() + " chunks", max_chunks);
  }
  if (layout->mask_count() > max_masks) {
    return past_limit(count_text(layout->mask_count(), "mask"), max_masks);
  }
  if (layout->lines.size() > max_groups) {
    return past_limit(count_text(layout->lines.size(), "group"), max_groups);
  }
  // One term of a share is its chunk.
  const auto factors = find_factors(*layout, bound.sets, max_terms - 1, progress);
  if (!factors) {
    return NoScheme{fmt::format(
        "no factors were found with which a share has at most {} terms, as a scheme file needs",
        max_terms)};
  }
  return described(problem, bound, *layout, *factors, names);
}

}  // namespace dapac
