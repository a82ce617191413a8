#pragma once

#include <functional>
#include <vector>

namespace dapac {

/// One way to make a case smaller.
template <class Case>
using Cut = std::function<void(Case&)>;

/// Makes cuts until no single one keeps the failure. `cuts_of` lists those of a case, the largest
/// first. `still_fails` may adjust the case that it accepts. What either throws leaves the
/// smallest case so far in place.
template <class Case>
void reduce(Case& smallest, const auto& cuts_of, const auto& still_fails) {
  std::vector<Cut<Case>> cuts = cuts_of(smallest);
  // After a cut that holds, the search goes on from the same place in the new list.
  for (std::size_t next = 0, refused = 0; refused < cuts.size();) {
    next %= cuts.size();
    auto candidate = smallest;
    cuts[next](candidate);
    if (still_fails(candidate)) {
      smallest = std::move(candidate);
      cuts = cuts_of(smallest);
      refused = 0;
    } else {
      ++next;
      ++refused;
    }
  }
}

}  // namespace dapac
