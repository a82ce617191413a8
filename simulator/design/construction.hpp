#pragma once

#include <variant>

#include "base/progress.hpp"
#include "protocol/description.hpp"
#include "simulator/design/bound.hpp"

namespace dapac {

constexpr std::string_view designed_name_start = "designed-";

/// Why there is no scheme, as the end of a sentence that begins "There is no scheme, since".
struct NoScheme {
  std::string reason;
};

/// A scheme that reaches the bound, on attributes with these names.
std::variant<Description, NoScheme> construct_scheme(const DesignProblem& problem,
                                                     const RateBound& bound,
                                                     const std::vector<std::string>& names,
                                                     const ProgressHook& progress = {});

}  // namespace dapac
