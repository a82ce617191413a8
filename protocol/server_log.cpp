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

std::optional<Sequence> highest_answered(const ByReplica<ServerLog>& logs, Holder holder) {
  std::optional<Sequence> highest;
  for (const auto& log : logs.all()) {
    const auto last = log.answered.find(holder);
    if (last != log.answered.end()) {
      highest = std::max(highest, std::optional(last->second.sequence));
    }
  }
  return highest;
}

void record_everywhere(const Scheme& scheme, const ChangeNotice& notice,
                       ByReplica<ServerLog>& logs) {
  for (const auto server : scheme.shape().servers()) {
    const auto its_part = notice.for_server(scheme, server);
    for (const auto replica : logs.replicas().of(server)) logs(server, replica).record(its_part);
  }
}

}  // namespace dapac
