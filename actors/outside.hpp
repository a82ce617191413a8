#pragma once

#include <map>

#include "actors/events/events.hpp"
#include "adversary/secrecy/attacks.hpp"

// What actors ask of software other than dapac's. Each call waits for its answer, and virtual time
// stands still meanwhile.
namespace dapac {

/// It gets all that one of dapac's servers gets, and must reply as that one does.
class OutsideServer {
 public:
  virtual ~OutsideServer() = default;

  /// Throws unless its reply to `frame` is that of `own`. `log` is the record of dapac's server.
  virtual void check(ByteView frame, const ServedQuery& own, const ServerLog& log) = 0;
  virtual void record(const ChangeNotice& notice) = 0;
  virtual void crash() = 0;
  virtual void restart() = 0;
};

/// It stands in for the honest client. Only the runner's thread calls it.
class OutsideUser {
 public:
  virtual ~OutsideUser() = default;

  /// The queries of the user's next retrieval.
  virtual std::vector<Exchange> queries(UserSecrets& user) = 0;
  /// Null if it has no message.
  virtual Frame decode(RetrievalId retrieval, std::span<const Exchange> exchanges) = 0;
  /// For a retrieval that a failover has replaced. It may be one that dapac planned.
  virtual void abandon(RetrievalId retrieval, std::span<const Exchange> exchanges) = 0;
};

/// It guesses only when the run is over.
class OutsideObserver {
 public:
  virtual ~OutsideObserver() = default;

  virtual void see(const Sighting& sighting) = 0;
};

/// They outlast the simulation.
struct OutsideActors {
  std::map<std::pair<ServerId, Replica>, OutsideServer*> servers;
  std::map<ObserverId, OutsideObserver*> observers;
  /// Set if all users run one outside program. Each call gives a copy for one observer to study.
  std::function<Client()> copy_of_client;
};

}  // namespace dapac
