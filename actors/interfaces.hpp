#pragma once

#include <caf/allowed_unsafe_message_type.hpp>
#include <caf/typed_actor.hpp>

#include "actors/events/events.hpp"
#include "actors/order.hpp"
#include "adversary/privacy/sighting.hpp"
#include "adversary/secrecy/attacks.hpp"
#include "protocol/server.hpp"

// Each actor's interface, as the list of messages that it takes.
namespace dapac {

struct QueryFrame {
  QueryId query_id;
  Frame frame;
};
struct AnswerFrame {
  QueryId query_id;
  ServerId server;
  Frame frame;
  std::size_t omitted_bytes = 0;
  Replica replica{};
};
struct RefusalFrame {
  QueryId query_id;
  ServerId server;
  Frame frame;
  Replica replica{};
};
struct Crash {};
struct Restart {};

/// What a server passes to those who watch it: a frame that came or left, or a notice.
struct Observed {
  QueryId query_id;
  Sighting sighting;
};

struct OutgoingQueries;

/// Asks for a `Drained` as soon as the receiver has nothing left of the step in hand.
struct Drain {};
struct Drained {};

/// Asks for the `PlannedRetrieval` of a user who is among the `AnswerKeepers`.
struct PlanRequest {
  Holder holder;
  UserTask task;
  Route route;
};

/// A retrieval that is over, on its way to the user's outside program and back with the message.
struct EndedRetrieval {
  RetrievalId id;
  std::vector<Exchange> exchanges;
  Frame message{};
};

/// All that the runner hears: an event, a user's request, the reply to a `Drain` or its own timer,
/// or what an actor threw.
struct Report {
  Micros time;
  std::variant<Event, PlanRequest, EndedRetrieval, Drained, std::exception_ptr> content;
};

}  // namespace dapac

CAF_ALLOW_UNSAFE_MESSAGE_TYPE(dapac::QueryFrame)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(dapac::AnswerFrame)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(dapac::RefusalFrame)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(dapac::Crash)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(dapac::Restart)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(dapac::ChangeNotice)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(dapac::Observed)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(dapac::Order)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(dapac::PlannedRetrieval)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(dapac::EndedRetrieval)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(dapac::OutgoingQueries)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(dapac::Drain)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(dapac::Report)

namespace dapac {

using UserHandle = caf::typed_actor<caf::reacts_to<Order>, caf::reacts_to<PlannedRetrieval>,
                                    caf::reacts_to<EndedRetrieval>, caf::reacts_to<AnswerFrame>,
                                    caf::reacts_to<RefusalFrame>>;

using NetworkHandle = caf::typed_actor<caf::reacts_to<OutgoingQueries>, caf::reacts_to<AnswerFrame>,
                                       caf::reacts_to<RefusalFrame>, caf::reacts_to<Drain>>;

using ServerHandle = caf::typed_actor<caf::reacts_to<QueryFrame>, caf::reacts_to<Crash>,
                                      caf::reacts_to<Restart>, caf::reacts_to<ChangeNotice>>;

using ObserverHandle = caf::typed_actor<caf::reacts_to<Observed>, caf::reacts_to<Drain>>;

using RunnerHandle = caf::typed_actor<caf::reacts_to<Report>>;

/// A packet, and the user at one end of it.
struct UserPacket {
  UserHandle user;
  Packet packet;
};

/// The queries that a user hands the network at one time. They come as a request, which the
/// network leaves open: replies are messages of their own, and the request only times them.
struct OutgoingQueries {
  UserHandle user;
  std::vector<Packet> packets;
};

}  // namespace dapac
