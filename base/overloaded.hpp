#pragma once

#include <variant>

namespace dapac {

template <class... Cases>
struct Overloaded : Cases... {
  using Cases::operator()...;
};
template <class... Cases>
Overloaded(Cases...) -> Overloaded<Cases...>;

/// Calls the case that takes the variant's alternative. It does not compile if one has no case.
template <class Variant, class... Cases>
decltype(auto) visit_cases(Variant&& variant, Cases... cases) {
  return std::visit(Overloaded{std::move(cases)...}, std::forward<Variant>(variant));
}

}  // namespace dapac
