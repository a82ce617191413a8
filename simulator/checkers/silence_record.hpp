#pragma once

#include <map>
#include <set>

#include "actors/events/events.hpp"
#include "protocol/attributes.hpp"
#include "simulator/scenario/system.hpp"

namespace dapac {

/// What became of the frames of the retrievals that are under way, so that a time-out can be
/// explained.
class SilenceRecord {
 public:
  void record(const event::Dropped& dropped);
  void forget(RetrievalId retrieval) { drops_.erase(retrieval); }
  /// Which servers refused or stayed silent, and why. Each query was sent up to `tries` times.
  [[nodiscard]] std::string explain(const System& system, const event::Finished& finished,
                                    std::size_t tries) const;
  /// The same without counts. Chance may strike any server, so a loss does not say whose it was.
  [[nodiscard]] std::set<std::string> blame(const Attributes& attributes,
                                            const event::Finished& finished) const;

 private:
  struct Drop {
    ServerId server{};
    MessageKind kind{};
    DropCause cause{};
    auto operator<=>(const Drop&) const = default;
  };

  std::map<RetrievalId, std::map<Drop, std::size_t>> drops_;
};

}  // namespace dapac
