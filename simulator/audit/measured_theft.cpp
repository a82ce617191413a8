#include "adversary/secrecy/best_cheater.hpp"
#include "simulator/audit/trial_runs.hpp"
#include "simulator/checkers/theft_check.hpp"

namespace dapac {

WorstTheft worst_theft(const Scheme& scheme, const PublicCode& code, const Database& database,
                       std::vector<std::string>& faults) {
  // Renaming an attribute's values changes nothing in a scheme, so one user stands for all.
  constexpr Policy own{0};
  const auto chunks = scheme.chunk_count();
  std::size_t most_at_once = 0;
  std::size_t most_ever = 0;
  StepResult stolen;
  const Deployment deployment(scheme, database, code.safeguards, Seed{1});
  for (const auto differing : scheme.shape().servers()) {
    const auto target = scheme.shape().with(own, differing, Value{1});
    auto wallet = enrol(scheme.shape(), deployment.issuers, Holder{1}, own);
    std::vector<ServerLog> logs(deployment.issuers.size());
    BestCheater cheater(scheme, code.loopholes, wallet);
    AnswerSolver solver(scheme, code.safeguards);
    solver.note_message(own, database.message(own));
    // Each retrieval gains a chunk, but for one that learns reused pads.
    for (std::size_t retrieval = 0; retrieval <= chunks; ++retrieval) {
      const auto cheating = cheater.next_retrieval(solver, target);
      if (!cheating) break;
      auto exchanges = seal_retrieval(scheme, wallet, *cheating).exchanges;
      for (auto& [id, query, frame, reply, replica] : exchanges) {
        reply = decode_reply(Server(deployment, id, logs[raw(id)]).serve(*frame).reply);
      }
      solver.note(exchanges);
      if (retrieval == 0) {
        most_at_once = std::max(most_at_once, solver.learned_chunks());
      }
    }
    most_ever = std::max(most_ever, solver.learned_chunks());
    verify_thefts(solver, {{own}}, target, database, database.chunk_bytes(), stolen);
  }
  if (stolen.wrong_decodings > 0) {
    faults.emplace_back("What the best cheater worked out is unlike the stored bytes.");
  }
  return {{most_at_once, chunks}, {most_ever, chunks}};
}

}  // namespace dapac
