#pragma once

#include "actors/events/network_settings.hpp"
#include "protocol/scheme.hpp"

namespace dapac {

/// What real servers took for one honest retrieval, on one core.
struct ServerTime {
  double seconds = 0;
  double queries = 0;
  double terms = 0;
};

/// The median of several rounds. With `without_rows`, the queries are checked but ask for nothing.
ServerTime time_servers(const Scheme& scheme, std::size_t chunk_bytes, bool without_rows = false);

/// The settings under which simulated servers take as long as real ones do on this machine.
ComputeSettings calibrate(const Scheme& scheme);

/// A system that is quick to time, and whose queries have many terms.
Scheme scheme_to_time(const SchemeChoice& choice);

}  // namespace dapac
