#pragma once

#include "analysis/search/history.hpp"
#include "base/progress.hpp"

namespace dapac {

/// Cuts a history that leaks until no move, user, row or coefficient can go.
History shrink(const Deployment& deployment, History leaking, const ProgressHook& progress = {});

}  // namespace dapac
