#include <caf/send.hpp>
#include <map>
#include <set>
#include <unordered_map>

#include "actors/sockets.hpp"
#include "actors/spawn.hpp"
#include "actors/supervised.hpp"

namespace dapac {

/// A request that came in at a server's port, from a user or from anyone else.
struct Incoming {
  ServerId server;
  Replica replica;
  Frame frame;
  Sockets::FrameHandler respond;
};

/// What came back for a user's query: null if the connection broke.
struct Returned {
  UserPacket query;
  Frame reply;
};

}  // namespace dapac

CAF_ALLOW_UNSAFE_MESSAGE_TYPE(dapac::Incoming)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(dapac::Returned)

namespace dapac {
namespace {

using TcpHandle = NetworkHandle::extend<caf::reacts_to<Incoming>, caf::reacts_to<Returned>>;

/// Carries each frame through a real socket. Only the bytes go across.
class TcpNetwork final : public Supervised<TcpHandle> {
 public:
  TcpNetwork(caf::actor_config& config, const ActorContext* context, FrameLimits limits,
             Micros patience, ByReplica<ServerHandle> servers)
      : Supervised(config, *context, "the network"),
        limits_(limits),
        patience_(patience),
        servers_(std::move(servers)) {}

  behavior_type make_behavior() override {
    open_ports();
    return {
        [this](OutgoingQueries& outgoing) {
          for (auto& packet : outgoing.packets) dispatch({outgoing.user, std::move(packet)});
          return caf::delegated<void>();
        },
        [this](AnswerFrame& answer) {
          respond(answer.query_id, MessageKind::answer, answer.frame);
        },
        [this](RefusalFrame& refusal) {
          respond(refusal.query_id, MessageKind::refusal, refusal.frame);
        },
        [this](Incoming& incoming) { accept(std::move(incoming)); },
        [this](const Returned& returned) { deliver(returned); },
        [this](Drain /*request*/) {
          is_draining_ = true;
          answer_drain();
        },
    };
  }

  void on_exit() override { sockets_.reset(); }

 private:
  using FrameKey = std::tuple<ServerId, Replica, Ticket>;

  static FrameKey key_of(const auto& query) {
    return {query.server, query.replica, ticket_of(*query.frame)};
  }

  /// A request at a server, and the packet that it was if one of the run's users sent it.
  struct Pending {
    Sockets::FrameHandler respond;
    std::optional<Packet> packet;
    FrameKey key;
    bool is_from_a_user = false;
  };

  void listen(ServerId server, Replica replica) {
    const auto port = ports_(server, replica) =
        sockets_->listen([this, server, replica](Frame frame, Sockets::FrameHandler respond) {
          caf::anon_send(TcpHandle(this),
                         Incoming{server, replica, std::move(frame), std::move(respond)});
        });
    tell(event::Listening{server, static_cast<std::uint16_t>(port), replica});
  }

  void open_ports() {
    try {
      sockets_ =
          std::make_unique<Sockets>(limits_, patience_, [this](const std::exception_ptr& cause) {
            report_run_error(runner(), "the sockets", cause);
          });
      for (const auto server : servers_.replicas().servers()) {
        for (const auto replica : servers_.replicas().of(server)) listen(server, replica);
      }
    } catch (const std::exception& error) {
      // This is the machine's trouble and no fault of the run's, so it is no `RunError`.
      const std::runtime_error trouble(std::string("cannot listen on loopback: ") + error.what());
      report(runner(), Report{{}, std::make_exception_ptr(trouble)});
    }
  }

  void announce(Packet& packet) {
    packet.id = as<MessageId>(++packet_count_);
    packet.sent_at = tell(event::Moved{Hop::send, packet});
  }

  void dispatch(UserPacket post) {
    announce(post.packet);
    const auto key = key_of(post.packet);
    open_requests_.insert(key);
    travelling_queries_.emplace(key, post.packet);
    sockets_->request(ports_(post.packet.server, post.packet.replica), post.packet.frame,
                      [this, post](Frame reply) {
                        caf::anon_send(TcpHandle(this), Returned{post, std::move(reply)});
                      });
  }

  /// Frames carry no packet id, so a frame that arrives is matched with its packet by ticket.
  static std::optional<Packet> claim(std::multimap<FrameKey, Packet>& travelling, FrameKey ticket) {
    const auto oldest = travelling.lower_bound(ticket);
    if (oldest == travelling.end() || oldest->first != ticket) return std::nullopt;
    return std::move(travelling.extract(oldest).mapped());
  }

  void accept(Incoming incoming) {
    const auto key = key_of(incoming);
    const bool is_from_a_user = open_requests_.contains(key);
    // The trace has it as lost, and its step may be over.
    if (!is_from_a_user && given_up_.contains(key)) return;
    auto packet = claim(travelling_queries_, key);
    if (packet) tell(event::Moved{Hop::deliver, *packet});
    const auto query_id = as<QueryId>(packet ? raw(packet->id) : ++packet_count_);
    if (is_from_a_user) ++held_by_servers_;
    awaiting_reply_.emplace(
        query_id, Pending{std::move(incoming.respond), std::move(packet), key, is_from_a_user});
    send(servers_(incoming.server, incoming.replica),
         QueryFrame{query_id, std::move(incoming.frame)});
  }

  void respond(QueryId query_id, MessageKind kind, const Frame& frame) {
    auto [send_back, packet, key, is_from_a_user] = std::move(awaiting_reply_.at(query_id));
    awaiting_reply_.erase(query_id);
    if (packet) {
      packet->frame = frame;
      packet->kind = kind;
      packet->reply_to = query_id;
      announce(*packet);
      if (open_requests_.contains(key)) {
        travelling_replies_.emplace(key, std::move(*packet));
      } else {
        tell(event::Dropped{DropCause::connection, *packet});
      }
    }
    send_back(frame);
    if (is_from_a_user) --held_by_servers_;
    answer_drain();
  }

  void deliver(const Returned& returned) {
    const auto& [user, query] = returned.query;
    const auto ticket = key_of(query);
    const auto reply = claim(travelling_replies_, ticket);
    if (returned.reply) {
      if (reply) tell(event::Moved{Hop::deliver, *reply});
      if (reply && reply->kind == MessageKind::refusal) {
        send(user, RefusalFrame{{}, query.server, returned.reply});
      } else {
        send(user, AnswerFrame{{}, query.server, returned.reply});
      }
    } else if (const auto lost = reply ? reply : claim(travelling_queries_, ticket)) {
      tell(event::Dropped{DropCause::connection, *lost});
    }
    if (!returned.reply) given_up_.insert(ticket);
    open_requests_.erase(open_requests_.find(ticket));
    answer_drain();
  }

  /// A query that a server still holds could be answered after the next step's change.
  void answer_drain() {
    if (open_requests_.empty() && held_by_servers_ == 0 && std::exchange(is_draining_, false)) {
      tell_drained();
    }
  }

  FrameLimits limits_;
  Micros patience_;
  ByReplica<ServerHandle> servers_;
  std::unique_ptr<Sockets> sockets_;
  ByReplica<Sockets::Port> ports_{servers_.replicas()};
  std::uint64_t packet_count_ = 0;
  std::multiset<FrameKey> open_requests_;
  /// The queries whose connection broke. Their bytes may yet arrive.
  std::set<FrameKey> given_up_;
  std::size_t held_by_servers_ = 0;
  bool is_draining_ = false;
  std::multimap<FrameKey, Packet> travelling_queries_;
  std::multimap<FrameKey, Packet> travelling_replies_;
  std::unordered_map<QueryId, Pending> awaiting_reply_;
};

}  // namespace

NetworkHandle spawn_tcp_network(const ActorContext& context, FrameLimits limits, Micros patience,
                                ByReplica<ServerHandle> servers) {
  return context.system.spawn<TcpNetwork>(&context, limits, patience, std::move(servers));
}

}  // namespace dapac
