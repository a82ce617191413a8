#include "report/text/attack_story.hpp"

#include <fmt/core.h>

#include "analysis/measured_theft.hpp"
#include "report/text/phrases.hpp"

namespace dapac {
namespace {

constexpr std::size_t most_told_rows = 24;

std::string type_text(const Scenario& system, Type type) {
  return values_text(system.attributes, type.fixed, type.member) +
         (type.group == GroupName::none ? "" : fmt::format(" of group {}", raw(type.group)));
}

std::string request_text(const Scenario& system, const RowRequest& request,
                         const std::vector<GroupOutline>& groups) {
  const auto& group = system.scheme.group_of(request.type);
  const auto row = fmt::format("{} the row {}", system.attributes[raw(request.server)].name,
                               type_text(system, request.type));
  if (group.is_lone()) return fmt::format("{}, for its {}", row, groups[group.number].serve);
  if (request.picked.empty()) return row + ", picking nothing";
  if (system.scheme.users_pick_chunks()) {
    return row + ", picking " + sum_text(system, {{request.picked.front(), request.chunk}});
  }
  std::vector<std::string> picked;
  for (const auto message : request.picked | std::views::take(4)) {
    picked.push_back(policy_text(system.attributes, message));
  }
  if (picked.size() < request.picked.size()) {
    picked.push_back(fmt::format("{} more", request.picked.size() - picked.size()));
  }
  return row + ", picking " + joined(picked, " and ");
}

}  // namespace

std::string attack_headline(const ProvenAttack& attack) {
  const auto& system = attack.replay;
  const auto& gain = attack.plan.leaking.gain;
  return fmt::format(
      "{} {} gets {}", system.users[0].name, policy_text(system.attributes, attack.plan.user),
      gain.size() > 1
          ? "the XOR of " +
                count_text(gain.size(), system.scheme.chunk_count() > 1 ? "chunk" : "message")
          : (system.scheme.chunk_count() > 1 ? "" : "the message ") + sum_text(system, gain));
}

std::vector<std::string> attack_steps(const ProvenAttack& attack) {
  const auto& system = attack.replay;
  const auto groups = outline_groups(system.scheme);
  std::vector<std::string> steps;
  std::size_t rows = 0;
  for (const auto& requests : retrievals_of(system.scheme, attack.plan)) {
    for (std::size_t at = 0; at < requests.size(); ++at) {
      const bool repeats = at > 0 && requests[at - 1].server == requests[at].server &&
                           requests[at - 1].type == requests[at].type;
      const auto* lead = at == 0 && rows > 0 ? "In the next retrieval, send" : "Send";
      if (repeats && attack.plan.loophole == Loophole::repeated_queries) {
        lead = "In a second query under the same number, send";
      }
      if (++rows <= most_told_rows) {
        steps.push_back(fmt::format("{} {}.", lead, request_text(system, requests[at], groups)));
      }
    }
  }
  if (rows > most_told_rows) {
    steps.push_back(fmt::format("Send {}, which --attack writes out.",
                                count_text(rows - most_told_rows, "more row")));
  }
  const auto gain = sum_text(system, attack.plan.leaking.gain);
  steps.push_back(
      rows == 1 ? fmt::format("The answer is {}.", gain)
                : fmt::format("XOR the {} answers. All else cancels, and leaves {}.", rows, gain));
  return steps;
}

std::string attack_proof(const ProvenAttack& attack) {
  return fmt::format("Run against real servers, this gave the stored bytes, which begin {}.",
                     attack.first_bytes);
}

}  // namespace dapac
