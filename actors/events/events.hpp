#pragma once

#include <functional>
#include <string>
#include <variant>

#include "actors/events/network_settings.hpp"
#include "actors/events/outcome.hpp"
#include "adversary/privacy/guess.hpp"
#include "adversary/privacy/measures/score.hpp"
#include "adversary/privacy/sighting.hpp"
#include "protocol/exchange.hpp"
#include "protocol/server.hpp"

// What actors and networks tell the runner, as messages to its mailbox.
namespace dapac {

enum class MessageKind : std::uint8_t { query, answer, refusal };

constexpr auto keywords(MessageKind /*tag*/) {
  return std::to_array<std::string_view>({"query", "answer", "refusal"});
}

enum class MessageId : std::uint64_t {};

/// Names one arrival of a query at a server, and is all that the server knows of who is asking. It
/// is the number of the query's packet, so the runner can tell whose it was.
enum class QueryId : std::uint64_t {};

/// Every event of a user carries its name, so they all point to one copy.
using UserName = std::shared_ptr<const std::string>;

/// One copy of a frame on its way between a user and a server.
struct Packet {
  MessageId id{};
  MessageKind kind{};
  UserName user;
  ServerId server{};
  RetrievalId retrieval;
  Frame frame;
  Micros sent_at{};
  /// Its time on its sender's uplink.
  Micros queued{};
  /// What a virtual payload leaves out of the frame.
  std::size_t omitted_bytes = 0;
  /// For a reply: the query that it answers.
  QueryId reply_to{};
  Replica replica{};

  [[nodiscard]] std::size_t bytes() const { return frame->size() + omitted_bytes; }
};

enum class Hop : std::uint8_t { send, duplicate, deliver };

constexpr auto keywords(Hop /*tag*/) {
  return std::to_array<std::string_view>({"send", "duplicate", "deliver"});
}

enum class DropCause : std::uint8_t { loss, partition, crash, connection };

constexpr auto keywords(DropCause /*tag*/) {
  return std::to_array<std::string_view>({"loss", "partition", "crash", "connection"});
}

enum class ObserverId : std::uint32_t {};

namespace event {

struct Started {
  UserName user;
  RetrievalId retrieval;
  Policy policy;
};

struct Moved {
  Hop hop;
  Packet packet;
};

struct Dropped {
  DropCause cause;
  Packet packet;
};

struct Served {
  QueryId query_id;
  ServedQuery service;
};

struct Retried {
  UserName user;
  RetrievalId retrieval;
  ServerId server;
  std::size_t attempt;
  Replica replica{};
};

struct OutageChanged {
  ServerId server;
  OutageKind kind;
  bool begins;
  Replica replica{};
};

struct Listening {
  ServerId server;
  std::uint16_t port;
  Replica replica{};
};

struct Guessed {
  /// Of the last query that the guess needed.
  QueryId query_id;
  ObserverId observer;
  RetrievalId retrieval;
  Guess guess;
};

struct Finished {
  UserName user;
  RetrievalId retrieval;
  /// When the user came for its message, which may be long before it could start.
  Micros arrived_at;
  Micros started_at;
  /// The queries that were sent.
  std::vector<Exchange> exchanges;
  /// What the user takes to be its own message, if it could decode one.
  Frame message;
  /// Whether that message failed its signature, and whether the user therefore starts anew.
  bool detected;
  bool comes_back;
  /// Whether the user is now done with its order.
  bool is_last;
  /// How long after `arrived_at` the user was still busy with an earlier retrieval.
  Micros held_up;
  /// Whether it tries every replica before it takes a server for silent.
  bool exhausts_replicas = false;
};

/// Follows the `Served` of the honest answer.
struct Lied {
  QueryId query_id;
  ServedQuery service;
  Frame sent;
  std::vector<std::size_t> rows;
};

/// A query finds all of a server's cores busy.
struct Queued {
  QueryId query_id;
  ServerId server;
  /// How many wait now, with this one.
  std::size_t length;
  Replica replica{};
};

/// A core is done with a query, or has lost it in a crash.
struct Worked {
  QueryId query_id;
  ServerId server;
  Micros waited;
  Micros busy;
  /// How many wait now.
  std::size_t queue_length;
  Replica replica{};
};

/// A line of an observer's view. It is told only if the run is asked for views.
struct Sighted {
  ObserverId observer;
  Sighting sighting;
};

/// A user starts again on other replicas. It is still the same retrieval, under a new name.
struct FailedOver {
  UserName user;
  RetrievalId abandoned;
  RetrievalId retrieval;
  /// The servers whose replica was silent, and is replaced.
  ServerSet replaced;
  /// Those under the abandoned name.
  std::vector<Exchange> exchanges;
};

}  // namespace event

/// A fingerprint hashes the place of each kind, so new ones go last.
using Event =
    std::variant<event::Started, event::Moved, event::Dropped, event::Served, event::Retried,
                 event::OutageChanged, event::Listening, event::Guessed, event::Finished,
                 event::Lied, event::Queued, event::Worked, event::Sighted, event::FailedOver>;

/// How the runner marked a guess.
struct Marking {
  /// Set for every honest user.
  std::optional<bool> is_right;
  /// Whether the user is of a crowd.
  bool is_of_a_crowd = false;
  /// Set where the guess replaces one about the same user of a crowd.
  std::optional<bool> was_correct{};
  /// Of an honest user.
  std::string_view user{};
};

/// Hears every event, one at a time and in order of time.
using EventSink = std::function<void(Micros, const Event&)>;

}  // namespace dapac
