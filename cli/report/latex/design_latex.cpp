#include <fmt/format.h>

#include "cli/report/latex/documents.hpp"
#include "cli/report/latex/markup.hpp"
#include "cli/report/latex/notation.hpp"
#include "cli/report/text/design_text.hpp"

namespace dapac {

std::string design_latex(std::span<const DesignSummary> designs, const std::string& name) {
  const auto shown = designs.front().problem.public_attributes;
  const auto conditions =
      " The class has the schemes of groups, lone servers and masks, and a scheme outside it may "
      "have a higher rate." +
      (shown == ServerSet{} ? "" : " The attributes $" + set_math(shown) + "$ are public.");
  const bool was_tried = std::ranges::any_of(
      designs, [](const DesignSummary& one) { return one.outcome != DesignOutcome::not_tried; });
  const auto bounds = transformed(designs, [](const DesignSummary& one) {
    return LatexRow{
        std::to_string(one.problem.sizes.size()), designed_sizes_text(one.problem),
        std::to_string(one.problem.collusion),
        "$" + one.bound.str() + (one.outcome == DesignOutcome::reached ? R"(^{\ast}$)" : "$")};
  });
  const auto formulas = transformed(first_with_each_formula(designs), [](const DesignSummary* one) {
    return LatexRow{std::to_string(one->problem.sizes.size()),
                    std::to_string(one->problem.collusion), rate_math(one->formula->rate),
                    fmt::format(R"($K \geq {}$)", one->formula->from)};
  });
  return table_preamble("design") +
         latex_tables(name + "-formulas",
                      "Upper bounds on the rate of a safe scheme of the class, with $N$ attributes "
                      "of $K$ values and $T$ colluding "
                      "servers. Each is proved for all $K$ in its range." +
                          conditions,
                      "rrll", {"$N$", "$T$", "Bound", "For"}, formulas) +
         latex_tables(
             name + "-bounds",
             "Upper bounds on the rate of a safe scheme of the class, for single systems." +
                 conditions + (was_tried ? R"( $^\ast$An audited scheme reaches the bound.)" : ""),
             "rrrl", {"$N$", "$K$", "$T$", "Bound"}, bounds);
}

}  // namespace dapac
