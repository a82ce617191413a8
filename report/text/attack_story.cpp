#include "report/text/attack_story.hpp"

#include <fmt/core.h>

#include "analysis/thefts.hpp"
#include "report/text/phrases.hpp"

namespace dapac {
namespace {

constexpr std::size_t most_told_rows = 24;

std::string told_type(const Scenario& system, Type type) {
  return values_text(system.attributes, type.fixed, type.member) +
         (type.group == GroupName::none ? "" : fmt::format(" of group {}", raw(type.group)));
}

std::string told_ask(const Scenario& system, const Ask& ask,
                     const std::vector<GroupOutline>& groups) {
  const auto& group = system.scheme.group_of(ask.type);
  const auto row = fmt::format("{} the row {}", system.attributes[raw(ask.server)].name,
                               told_type(system, ask.type));
  if (group.is_lone()) return fmt::format("{}, for its {}", row, groups[group.number].serve);
  if (ask.picked.empty()) return row + ", picking nothing";
  if (system.scheme.users_pick_chunks()) {
    return row + ", picking " + sum_text(system, {{ask.picked.front(), ask.chunk}});
  }
  std::vector<std::string> picked;
  for (const auto message : ask.picked | std::views::take(4)) {
    picked.push_back(policy_text(system.attributes, message));
  }
  if (picked.size() < ask.picked.size()) {
    picked.push_back(fmt::format("{} more", ask.picked.size() - picked.size()));
  }
  return row + ", picking " + joined(picked, " and ");
}

}  // namespace

std::string attack_headline(const ProvenAttack& attack) {
  const auto& system = attack.replay;
  const auto& gain = attack.plot.theft.gain;
  return fmt::format(
      "{} {} gets {}", system.users[0].name, policy_text(system.attributes, attack.plot.user),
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
  for (const auto& asks : retrievals_of(system.scheme, attack.plot)) {
    for (std::size_t at = 0; at < asks.size(); ++at) {
      const bool repeats =
          at > 0 && asks[at - 1].server == asks[at].server && asks[at - 1].type == asks[at].type;
      const auto* lead = at == 0 && rows > 0 ? "In the next retrieval, send" : "Send";
      if (repeats && attack.plot.loophole == Loophole::repeated_queries) {
        lead = "In a second query under the same number, send";
      }
      if (++rows <= most_told_rows) {
        steps.push_back(fmt::format("{} {}.", lead, told_ask(system, asks[at], groups)));
      }
    }
  }
  if (rows > most_told_rows) {
    steps.push_back(fmt::format("Send {}, which --attack writes out.",
                                count_text(rows - most_told_rows, "more row")));
  }
  const auto gain = sum_text(system, attack.plot.theft.gain);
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
