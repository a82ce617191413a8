#include <fmt/format.h>

#include "cli/report/latex/documents.hpp"
#include "cli/report/latex/markup.hpp"
#include "cli/report/latex/notation.hpp"
#include "cli/report/text/attack_story.hpp"
#include "cli/report/text/audit_text.hpp"
#include "simulator/audit/evidence.hpp"
#include "simulator/audit/rate_formula.hpp"

namespace dapac {
namespace {

/// Beyond this, a reader is better served by the certificate.
constexpr std::size_t most_written_accounts = 64;

std::string decoder_latex(const Scheme& scheme, const std::string& name) {
  const auto chunks = transformed(
      std::views::iota(std::size_t{0}, scheme.description().chunks), [&](std::size_t chunk) {
        const auto terms =
            transformed(decoding_steps(scheme, chunk), [&](const DecodingStep& step) {
              return std::pair(
                  step.factor,
                  scheme.groups()[step.group].is_lone()
                      ? share_math(scheme, step.group, step.share, R"(\mathbf{u})")
                      : fmt::format("A_{{{},{}}}", step.group + 1, raw(step.server) + 1));
            });
        return fmt::format(R"($w^{{\mathbf{{u}}}}_{{{}}} = {}$)", chunk + 1, sum_math(terms));
      });
  return fmt::format(R"(
\paragraph{{Correctness.}}
Table~\ref{{tab:{}-answers}} shows one retrieval. Let $\mathbf{{u}}$ be the user's policy, and $A_{{g,n}}$ the answer of
server $n$ for the type of group $g$ that holds it. {}Then
{}.
With $K$ values of each attribute, the rate is {}{}.
)",
                     name,
                     scheme.has_locks() || scheme.witnessed()
                         ? "The user takes off any locks with its keys, and any stamp and gates "
                           "with the witness's answer. "
                         : "",
                     joined(chunks, ",\n"), rate_math(rate_formula(scheme)),
                     scheme.has_locks() ? ", not counting the keys" : "");
}

/// What remains in a case, and why it gives nothing.
std::string account_of(const Scheme& scheme, const ProofCase& one) {
  if (one.remaining.empty()) return "no share remains.";
  auto text =
      listed(transformed(one.remaining,
                         [&](const ProofCase::Line& line) {
                           return "$" + share_math(scheme, line.group, line.number, "") + "$";
                         })) +
      (one.remaining.size() == 1 ? " remains" : " remain");
  const auto absorbing = absorbing_masks(scheme.description(), one);
  if (absorbing.empty()) return text + ", without a chunk.";
  for (const auto& [chunk, masks] : absorbing) {
    text += fmt::format(";\n$w_{{{}}}$ is absorbed by ${}$", chunk + 1,
                        sum_math(transformed(masks, [](Term mask) {
                          return std::pair(mask.factor, fmt::format("z_{{{}}}", mask.number + 1));
                        })));
  }
  return text + ".";
}

std::string cases_latex(const Scheme& scheme, const Proof& proof) {
  std::vector<std::pair<std::string, std::vector<std::string>>> sets_by_account;
  std::uint64_t written = 0;
  for (const auto& one : proof.cases) {
    auto account = account_of(scheme, one);
    const auto at = index_of(sets_by_account, account, [](const auto& entry) -> const auto& {
                      return entry.first;
                    }).value_or(sets_by_account.size());
    if (at == most_written_accounts) continue;
    if (at == sets_by_account.size()) {
      sets_by_account.emplace_back(std::move(account), std::vector<std::string>());
    }
    sets_by_account[at].second.push_back("$" + set_math(one.differs_in) + "$");
    ++written;
  }
  std::string text = R"(
Consider the messages whose policies differ from $\mathbf{u}$ in just the set $S$ of attributes. A cheater gets only some
shares of them free of pads, and in differences of those shares a mask remains only if it depends on all of $S$. A chunk is
absorbed by a sum of masks if changing the chunk alters the remaining shares just as changing those masks does. Nothing
leaks if that is so for every chunk that remains, by the lemmas in the manual of dapac.
\begin{itemize}
)";
  for (const auto& [account, sets] : sets_by_account) {
    text += fmt::format("\\item For $S$ = {}: {}\n", joined(sets, ",\n"), account);
  }
  text += "\\end{itemize}\n";
  if (written < proof.case_count) {
    text += fmt::format("These are {} of the {}.\n", count_text(written, ""),
                        count_text(proof.case_count, "case"));
  }
  return text;
}

std::string attack_latex(const ProvenAttack& attack) {
  std::string text = "\\begin{enumerate}\n";
  for (const auto& step : attack_steps(attack)) text += "\\item " + latex_prose(step) + "\n";
  return text + "\\end{enumerate}\n" + latex_prose(attack_proof(attack)) + "\n";
}

}  // namespace

std::string audit_latex(const System& system, const SchemeAudit& found, const std::string& name) {
  const auto& scheme = system.scheme;
  const auto secrecy = secrecy_finding(found);
  // A long sum may leave no good place to break a justified line.
  auto text = table_preamble("audit") + "\\begingroup\\raggedright\n" +
              scheme_latex(scheme, names_of(system.attributes)) + retrieval_latex(scheme, name) +
              decoder_latex(scheme, name) + "\n\\paragraph{Secrecy.}\n" +
              latex_prose(secrecy.verdict + ": " + secrecy.detail) + "\n";
  for (const auto flaw : system.flaws) {
    text += latex_prose(fmt::format("This is with the flaw {}.", keyword(flaw))) + "\n";
  }
  // The lemmas are about sound servers.
  if (!found.proof.cases.empty() && std::ranges::all_of(system.flaws, is_of_users)) {
    text += cases_latex(scheme, found.proof);
  }
  if (found.attack) text += attack_latex(*found.attack);
  auto conditions = found.verdict.assumptions;
  std::ranges::copy(found.verdict.conditions, std::back_inserter(conditions));
  if (!conditions.empty()) {
    text += "\n\\paragraph{Conditions.}\n" + latex_prose(joined(conditions, " ")) + "\n";
  }
  return text + "\\par\\endgroup\n";
}

}  // namespace dapac
