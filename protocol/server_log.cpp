#include "protocol/server_log.hpp"

namespace dapac {

ChangeNotice ChangeNotice::for_server(const Scheme& scheme, ServerId server) const {
  auto part = *this;
  std::erase_if(part.revoked, [&](const auto& entry) {
    return !contains(scheme.known_to(only(server)), entry.first.attribute);
  });
  return part;
}

void ServerLog::record(const ChangeNotice& notice) {
  for (const auto& [claim, is_revoked] : notice.revoked) {
    if (is_revoked) {
      revocations.insert(claim);
    } else {
      revocations.erase(claim);
    }
  }
  if (notice.highest_answered.has_value()) closed[notice.holder] = *notice.highest_answered;
}

}  // namespace dapac
