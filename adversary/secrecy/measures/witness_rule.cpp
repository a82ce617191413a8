#include "adversary/secrecy/measures/leak_space.hpp"

namespace dapac {

void LeakSpace::find_witnessed_reach() {
  const auto open = raw(scheme_->shape().all() - sources_[*witnessed_].pinned);
  witnessed_reach_.resize(raw(scheme_->shape().all()) + 1);
  // A set with a pinned attribute is never visited, and stays out of reach. The others come in
  // rising order, so the subsets of each are decided before it.
  std::uint64_t bits = 0;
  do {
    const auto differing = as<ServerSet>(bits);
    // The pair's share is of use in this block if it is of use in every smaller one, and if
    // reducing it by the other sources leaves no mask.
    witnessed_reach_[bits] =
        std::ranges::all_of(members(differing),
                            [&](ServerId attribute) -> bool {
                              return witnessed_reach_[raw(differing - only(attribute))];
                            }) &&
        block(differing, witnessed_).coset_of(vector_of(*witnessed_, differing)).find_first() >=
            first_chunk_;
    // The next subset of `open`, in rising order.
    bits = (bits - open) & open;
  } while (bits != 0);
}

}  // namespace dapac
