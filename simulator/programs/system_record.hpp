#pragma once

#include <nlohmann/json_fwd.hpp>

#include "protocol/deployment.hpp"
#include "simulator/programs/role.hpp"
#include "simulator/scenario/system.hpp"

// A system in the specification's words, for `init` and the test vectors.
namespace dapac {

/// A line of this type, with the attributes, the scheme, its layout and the messages' length.
nlohmann::ordered_json system_json(std::string_view type, const System& system,
                                   std::size_t message_bytes);
/// The same, as the start of a role's `init`.
nlohmann::ordered_json init_json(ProgramRole role, const System& system, std::size_t message_bytes);
/// The common key, and the issuers of these attributes.
nlohmann::ordered_json keys_json(const Attributes& attributes, const Deployment& deployment,
                                 ServerSet issuers);
/// Its holder, policy, present credentials and any route.
nlohmann::ordered_json wallet_json(const Attributes& attributes, const Wallet& wallet);

}  // namespace dapac
