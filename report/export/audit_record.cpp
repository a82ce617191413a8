#include "base/json.hpp"
#include "report/export/records.hpp"

namespace dapac {

std::string audit_json(const AuditFindings& findings) {
  auto privacy = Json::array();
  for (const auto& found : findings.privacy) {
    auto servers = Json::array();
    for (const auto server : found.servers) servers.push_back(raw(server) + 1);
    privacy.push_back({{"servers", servers},
                       {"bits", rounded(found.bits)},
                       {"hidden_bits", rounded(found.hidden_bits)},
                       {"best_guess", rounded(found.best_guess)}});
  }
  return dump({{"privacy", privacy},
               {"secrecy",
                {{"one_retrieval", findings.secrecy.one_retrieval.text()},
                 {"any_number", findings.secrecy.any_number.text()}}},
               {"checked_rows", findings.trial.checked_rows},
               {"failures", findings.trial.faults}});
}

}  // namespace dapac
