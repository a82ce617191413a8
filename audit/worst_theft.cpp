#include "audit/worst_theft.hpp"

#include "audit/knowledge.hpp"
#include "audit/public_series.hpp"

namespace dapac {
namespace {

/// Spends a row on learning its pad while that is unknown, and on the target once it is known.
class Thief {
 public:
  Thief(const Deployment& deployment, Policy target)
      : deployment_(deployment),
        scheme_(deployment.scheme),
        target_(target),
        wallet_(enrol(scheme_.shape(), deployment.issuers, Holder{1}, Policy{0})),
        logs_(deployment.issuers.size()),
        knowledge_(scheme_, {wallet_.policy}) {}

  /// Takes all that the servers give under one sequence number, and returns the total so far.
  std::size_t retrieve() {
    const auto retrieval = wallet_.next_retrieval();
    const auto& shape = scheme_.shape();
    for (const auto server : shape.servers()) {
      if (shape.value(target_, server) != shape.value(wallet_.policy, server)) continue;
      // Repeated types and second queries get through only where a safeguard is missing.
      std::array<Type, 2> twins{};
      const bool may_repeat = deployment_.safeguards.types_allowed(twins);
      const auto copies = may_repeat ? scheme_.chunk_count() + 1 : 1;
      for (std::size_t again = 0; again <= scheme_.chunk_count(); ++again) {
        if (!ask(server, retrieval, copies)) break;
      }
    }
    return knowledge_.learned_chunks();
  }

 private:
  struct Progress {
    Eliminator known_pads;
    std::size_t next_chunk = 0;
  };

  Row plan_row(const Group& group, const Pads& pads, Progress& progress) const {
    Row row{scheme_.type_of(group, target_), Bits(group.coefficient_count), {}};
    if (scheme_.users_pick_chunks()) row.chunks.resize(group.coefficient_count);
    if (progress.known_pads.add({pads.begin(), pads.end()})) return row;
    const auto position = group.position_of(target_);
    row.coefficients.set(position);
    if (scheme_.users_pick_chunks()) {
      row.chunks[position] = as<ChunkIndex>(progress.next_chunk++ % scheme_.chunk_count());
    }
    return row;
  }

  /// Asks for each of the target's types `copies` times. False if the server refuses.
  bool ask(ServerId server, RetrievalId retrieval, std::size_t copies) {
    const auto series = public_series(deployment_.safeguards.name_pads, retrieval);
    auto progress = progress_;
    Query query{retrieval, scheme_.shape().value(target_, server), {}};
    for (const auto& group : scheme_.groups()) {
      if (group.is_lone() || !contains(group.server_set, server)) continue;
      const auto pads = pads_in(scheme_, server, series, scheme_.type_of(group, target_));
      for (std::size_t copy = 0; copy < copies; ++copy) {
        query.rows.push_back(plan_row(group, pads, progress));
      }
    }
    const auto service = Server(deployment_, server, logs_[raw(server)])
                             .serve(encode_query(query, wallet_.credentials[raw(server)]));
    if (service.refusal) return false;
    progress_ = std::move(progress);
    knowledge_.learn(evidence_of(service));
    return true;
  }

  const Deployment& deployment_;
  const Scheme& scheme_;
  Policy target_;
  Wallet wallet_;
  std::vector<AnswerLog> logs_;
  Knowledge knowledge_;
  Progress progress_;
};

}  // namespace

WorstTheft worst_theft(const Scheme& scheme, const Safeguards& safeguards) {
  const auto chunks = scheme.chunk_count();
  const auto database = Database::blank(scheme, chunks);
  const Deployment deployment(scheme, database, safeguards, Seed{});
  std::size_t most_at_once = 0;
  std::size_t most_ever = 0;
  // Each attribute in common opens more servers, so the best targets differ in just one.
  for (const auto differing : scheme.shape().servers()) {
    Thief thief(deployment, scheme.shape().with(Policy{0}, differing, Value{1}));
    auto stolen = thief.retrieve();
    most_at_once = std::max(most_at_once, stolen);
    // The second retrieval knows every pad that can be known, so later ones only repeat it.
    while (stolen < chunks) {
      if (const auto before = std::exchange(stolen, thief.retrieve()); stolen == before) break;
    }
    most_ever = std::max(most_ever, stolen);
  }
  return {{most_at_once, chunks}, {most_ever, chunks}};
}

}  // namespace dapac
