#include "analysis/thefts.hpp"

#include "adversary/thief.hpp"
#include "base/xor_fold.hpp"
#include "runner/loot.hpp"

namespace dapac {
namespace {

/// Servers, and one user with a direct line to them.
class Rig {
 public:
  Rig(const Scheme& scheme, const Safeguards& safeguards, const Database& database, Policy user)
      : deployment_(scheme, database, safeguards, Seed{1}),
        wallet_(enrol(scheme.shape(), deployment_.issuers, Holder{1}, user)),
        logs_(deployment_.issuers.size()) {}

  std::vector<Exchange> retrieve(const Raid& raid) {
    auto exchanges = seal_raid(deployment_.scheme, wallet_, raid).exchanges;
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
  StepResult haul;
  for (const auto differing : scheme.shape().servers()) {
    const auto target = scheme.shape().with(own, differing, Value{1});
    Rig rig(scheme, software.safeguards, database, own);
    Thief thief(scheme, software.loopholes, rig.wallet());
    Notebook notebook(scheme, software.safeguards);
    notebook.note_message(own, database.message(own));
    // Each retrieval gains a chunk, but for one that learns reused pads.
    for (std::size_t retrieval = 0; retrieval <= chunks; ++retrieval) {
      const auto raid = thief.next_raid(notebook, target);
      if (!raid) break;
      notebook.note(rig.retrieve(*raid));
      if (retrieval == 0) {
        most_at_once = std::max(most_at_once, notebook.knowledge().learned_chunks());
      }
    }
    most_ever = std::max(most_ever, notebook.knowledge().learned_chunks());
    inspect_loot(notebook, {{own}}, target, database, haul);
  }
  if (haul.wrong_decodings > 0) {
    faults.emplace_back("What the best cheater worked out is unlike the stored bytes.");
  }
  return {{most_at_once, chunks}, {most_ever, chunks}};
}

std::vector<std::vector<Ask>> retrievals_of(const Scheme& scheme, const Plot& plot) {
  if (plot.loophole != Loophole::reused_pads) return {plot.theft.asks};
  std::vector<Ask> for_pads;
  for (const auto& ask : plot.theft.asks) {
    if (!scheme.group_of(ask.type).is_lone()) for_pads.push_back({ask.server, ask.type, {}, {}});
  }
  return {for_pads, plot.theft.asks};
}

std::optional<Bytes> carry_out(const Scheme& scheme, const Safeguards& safeguards,
                               const Database& database, const Plot& plot) {
  Rig rig(scheme, safeguards, database, plot.user);
  Bytes sum(database.chunk_bytes(), 0);
  for (const auto& asks : retrievals_of(scheme, plot)) {
    for (const auto& exchange : rig.retrieve({plot.user, plot.loophole, asks})) {
      const auto* answer = exchange.answer();
      if (answer == nullptr) return std::nullopt;
      for (std::size_t row = 0; row < answer->row_count; ++row) xor_onto(sum, answer->row(row));
    }
  }
  return sum;
}

}  // namespace dapac
