#pragma once

#include "analysis/search/history.hpp"

namespace dapac {

/// A tidy history of users who try what they can. It knows the scheme and the honest client, and
/// nothing of the proof or of any flaw.
History random_history(const Scheme& scheme, Random& random);

}  // namespace dapac
