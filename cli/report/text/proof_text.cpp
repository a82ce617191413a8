#include "cli/report/text/proof_text.hpp"

#include <fmt/format.h>

#include "simulator/trace/scheme_record.hpp"

namespace dapac {

namespace {

constexpr std::size_t most_sets_in_a_row = 4;

std::string groups_text(const std::vector<std::size_t>& groups) {
  return (groups.size() == 1 ? "group " : "groups ") +
         listed(transformed(groups, [](std::size_t group) { return std::to_string(group + 1); }));
}

std::string remaining_text(const System& system, const ProofCase& one) {
  std::vector<std::string> parts;
  for (const auto& line : one.remaining) {
    const auto terms = serve_text(system.scheme.description(), line.share);
    const bool serves_a_list = system.scheme.groups()[line.group].serve.size() > 1;
    auto part = fmt::format("{}group {} gives {}", serves_a_list ? "a share of " : "",
                            line.group + 1, terms.empty() ? "nothing, as its masks cancel" : terms);
    if (parts.empty() || parts.back() != part) parts.push_back(std::move(part));
  }
  auto text = joined(parts, "; ");
  if (!text.empty()) text[0] = static_cast<char>(std::toupper(text[0]));
  return text;
}

std::string guard_text(const ProofCase& one) {
  constexpr auto sentences = std::to_array<std::pair<Obstacle, std::string_view>>(
      {{Obstacle::lock, "The user lacks a key for the lock on {}. "},
       {Obstacle::witness, "The witness holds {} to the values that its servers verified. "},
       {Obstacle::one_message,
        "The witness holds {} to one message, whose masks nothing else cancels. "}});
  std::string text;
  for (const auto& [obstacle, sentence] : sentences) {
    std::vector<std::size_t> groups;
    for (const auto& [group, its_obstacle] : one.guarded) {
      if (its_obstacle == obstacle && !index_of(groups, group)) groups.push_back(group);
    }
    if (!groups.empty()) text += fmt::format(fmt::runtime(sentence), groups_text(groups));
  }
  return text;
}

}  // namespace

std::string reason_text(const ProofCase& one) {
  constexpr auto reasons =
      std::to_array<const char*>({"No group remains.", "What remains has no chunk.",
                                  "Every XOR that has a chunk keeps a mask.", "A chunk leaks."});
  return guard_text(one) + reasons.at(raw(one.reason));
}

std::vector<Cells> proof_rows(const System& system, const Proof& proof) {
  using Account = std::pair<std::string, std::string>;
  std::vector<Account> accounts;
  std::vector<std::vector<std::string>> sets;
  for (const auto& one : proof.cases) {
    const Account account{remaining_text(system, one), reason_text(one)};
    if (!index_of(accounts, account)) accounts.push_back(account);
    sets.resize(accounts.size());
    sets[*index_of(accounts, account)].push_back(
        "{" + joined(names_of(system.attributes, one.differs_in)) + "}");
  }
  std::vector<Cells> rows{heading({"differs in", "what remains", "why nothing leaks"})};
  for (std::size_t at = 0; at < accounts.size(); ++at) {
    auto& alike = sets[at];
    if (const auto count = alike.size(); count > most_sets_in_a_row) {
      alike.resize(most_sets_in_a_row - 1);
      alike.push_back(count_text(count - alike.size(), "more set"));
    }
    rows.push_back({joined(alike, " or "), accounts[at].first, accounts[at].second});
  }
  return rows;
}

std::string proof_cut_note(const Proof& proof) {
  if (!proof.is_cut()) return "";
  return fmt::format(
      "The list is cut: all {} were decided, and these are the {} with the smallest sets.",
      count_text(proof.case_count, "case"), count_text(proof.cases.size(), ""));
}

}  // namespace dapac
