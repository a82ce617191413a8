#pragma once

#include "base/progress.hpp"
#include "protocol/field.hpp"
#include "simulator/design/layout.hpp"

namespace dapac {

/// The matrix H without its leading identity: the factor that each mask has beside each chunk.
struct MaskFactors {
  Field field;
  /// By mask, and then by chunk.
  std::vector<std::vector<Factor>> columns;
};

/// Finds factors such that the columns of the lines that guard any one set have full rank, over the
/// smallest field in which a bounded search succeeds. No chunk gets more than `most_masks` masks.
std::optional<MaskFactors> find_factors(const Layout& layout, const std::vector<ServerSet>& sets,
                                        std::size_t most_masks, const ProgressHook& progress = {});

}  // namespace dapac
