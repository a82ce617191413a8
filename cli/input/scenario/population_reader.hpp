#pragma once

#include "cli/input/scenario/attribute_names.hpp"
#include "cli/input/text/file_lookup.hpp"
#include "simulator/scenario/scenario.hpp"

namespace dapac {

/// Reads `population`, which is there. The scenario has its users already.
void read_population(const Fields& fields, const AttributeNames& names, const FileLookup& lookup,
                     Mistakes& mistakes, Scenario& scenario);

}  // namespace dapac
