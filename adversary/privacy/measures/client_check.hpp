#pragma once

#include "protocol/query_builder.hpp"

namespace dapac {

struct ClientFault {
  ServerId server{};
  std::string_view what;
};

/// A large system cannot be probed, and its privacy is decided from the description. That takes the
/// client to send fair coins, in rows whose order shows nothing. This looks for signs that it does
/// not.
std::optional<ClientFault> check_client(const Scheme& scheme, const Client& client, Seed seed);

}  // namespace dapac
