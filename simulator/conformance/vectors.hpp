#pragma once

#include "simulator/scenario/system.hpp"
#include "simulator/trace/tracer.hpp"

namespace dapac {

/// Whether its vectors would be far too long to use.
bool is_too_large_for_vectors(const Scheme& scheme);

/// The lines under "Test vectors" in docs/specification.md. They leave out any flaws.
void write_vectors(const System& system, const LineSink& sink);

}  // namespace dapac
