#pragma once

#include "actors/cluster/peer_network.hpp"
#include "input/text/source.hpp"
#include "swarm/packing.hpp"

// What `run --listen`, `run --resume` and `worker` share.
namespace dapac {

std::string content_of(const NamedFile& file);

/// `HOST:PORT`, with brackets around an IPv6 address.
Address address_option(std::string_view option, const std::string& text, std::uint16_t least_port);

/// With `digests_only`, each file's digest stands for its content.
PackedScenario pack_scenario(const Source& source, const Scenario& scenario, bool digests_only);

}  // namespace dapac
