#include "adversary/privacy/user_simulator.hpp"

#include "protocol/exchange.hpp"

namespace dapac {
namespace {

/// All is XOR, so a database of zeros without pads shows what becomes of any message.
bool arrives_intact(const UserSimulator& simulator, Policy user, const RowsByServer& queries,
                    Random& random) {
  const auto& scheme = simulator.scheme;
  std::size_t row_bytes = 8;
  for (const auto& [server, liar] : simulator.liars) {
    row_bytes = std::max(row_bytes, liar.lie.pattern.size());
  }
  const Key key;
  std::vector<Exchange> honest;
  std::vector<Exchange> received;
  for (const auto server : members(scheme.asked())) {
    const auto& rows = queries[raw(server)];
    auto zeros = start_answer(as<Ticket>(random.word()), rows.size(), row_bytes,
                              contains(scheme.lockers(), server) ? key.bytes : ByteView());
    std::ranges::fill(ByteSpan(zeros).last(rows.size() * row_bytes), 0);
    const auto reply = make_frame(std::move(zeros));
    honest.push_back(
        {server, std::make_shared<const Query>(Query{{}, {}, rows}), nullptr, decode_reply(reply)});
    received.push_back(honest.back());
    if (const auto liar = simulator.liars.find(server); liar != simulator.liars.end()) {
      if (const auto spoilt = liar->second.spoil(scheme.shape(), rows, reply)) {
        received.back().reply = decode_reply(spoilt->reply);
      }
    }
  }
  return decode_message(scheme, user, received) == decode_message(scheme, user, honest);
}

}  // namespace

UserSimulator::LastRetrieval UserSimulator::play(Policy user, Random& random) const {
  for (std::size_t tries = 1;; ++tries) {
    FairRandomness randomness(scheme, random);
    auto queries = client(scheme, user, randomness);
    if (tries == tries_allowed(on_detect) || arrives_intact(*this, user, queries, random)) {
      return {std::move(queries), as<Sequence>(tries)};
    }
  }
}

}  // namespace dapac
