#include "analysis/measured_theft.hpp"

#include "adversary/best_cheater.hpp"
#include "runner/theft_check.hpp"

namespace dapac {
namespace {

/// Servers, and one user with a direct line to them.
class DirectServers {
 public:
  DirectServers(const Scheme& scheme, const Safeguards& safeguards, const Database& database,
                Policy user)
      : deployment_(scheme, database, safeguards, Seed{1}),
        wallet_(enrol(scheme.shape(), deployment_.issuers, Holder{1}, user)),
        logs_(deployment_.issuers.size()) {}

  std::vector<Exchange> retrieve(const CheatingRetrieval& cheating) {
    auto exchanges = seal_retrieval(deployment_.scheme, wallet_, cheating).exchanges;
    for (auto& exchange : exchanges) {
      Server server(deployment_, exchange.server, logs_[raw(exchange.server)]);
      exchange.reply = decode_reply(server.serve(*exchange.frame).reply);
    }
    return exchanges;
  }

  [[nodiscard]] const Wallet& wallet() const { return wallet_; }

 private:
  Deployment deployment_;
  Wallet wallet_;
  std::vector<ServerLog> logs_;
};

}  // namespace

WorstTheft worst_theft(const Scheme& scheme, const Software& software, const Database& database,
                       std::vector<std::string>& faults) {
  constexpr Policy own{0};
  const auto chunks = scheme.chunk_count();
  std::size_t most_at_once = 0;
  std::size_t most_ever = 0;
  StepResult stolen;
  for (const auto differing : scheme.shape().servers()) {
    const auto target = scheme.shape().with(own, differing, Value{1});
    DirectServers servers(scheme, software.safeguards, database, own);
    BestCheater cheater(scheme, software.loopholes, servers.wallet());
    AnswerSolver solver(scheme, software.safeguards);
    solver.note_message(own, database.message(own));
    // Each retrieval gains a chunk, but for one that learns reused pads.
    for (std::size_t retrieval = 0; retrieval <= chunks; ++retrieval) {
      const auto cheating = cheater.next_retrieval(solver, target);
      if (!cheating) break;
      solver.note(servers.retrieve(*cheating));
      if (retrieval == 0) {
        most_at_once = std::max(most_at_once, solver.knowledge().learned_chunks());
      }
    }
    most_ever = std::max(most_ever, solver.knowledge().learned_chunks());
    verify_thefts(solver, {{own}}, target, database, stolen);
  }
  if (stolen.wrong_decodings > 0) {
    faults.emplace_back("What the best cheater worked out is unlike the stored bytes.");
  }
  return {{most_at_once, chunks}, {most_ever, chunks}};
}

}  // namespace dapac
