#include <map>

#include "actors/spawn.hpp"
#include "actors/supervised.hpp"

namespace dapac {

/// The network's notes to itself: a packet's travel time is up, or an outage begins or ends.
struct Arrival {
  UserPacket post;
  /// Whether it has passed the user's downlink too.
  bool is_off_the_line = false;
};
struct OutageTurn {
  event::OutageChanged change;
};

}  // namespace dapac

CAF_ALLOW_UNSAFE_MESSAGE_TYPE(dapac::Arrival)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(dapac::OutageTurn)

namespace dapac {
namespace {

using SimulatedHandle = NetworkHandle::extend<caf::reacts_to<Arrival>, caf::reacts_to<OutageTurn>>;

/// Delays, loses and repeats frames in virtual time, and takes servers down.
class SimulatedNetwork final : public Supervised<SimulatedHandle> {
 public:
  SimulatedNetwork(caf::actor_config& config, const ActorContext* context,
                   const NetworkSettings* settings, ByReplica<ServerHandle> servers, const Key& key)
      : Supervised(config, *context, "the network"),
        settings_(*settings),
        servers_(std::move(servers)),
        random_(key) {}

  behavior_type make_behavior() override {
    for (const auto& [server, kind, at, length, named] : settings_.outages) {
      for (const auto replica : servers_.replicas().of(server)) {
        if (named.value_or(replica) != replica) continue;
        delayed_send(SimulatedHandle(this), at, OutageTurn{{server, kind, true, replica}});
        delayed_send(SimulatedHandle(this), at + length,
                     OutageTurn{{server, kind, false, replica}});
      }
    }
    // CAF tries these in turn, so the most frequent go first.
    return {
        [this](Arrival& arrival) { arrive(std::move(arrival)); },
        [this](AnswerFrame& answer) {
          reply(end_of(answer), answer.query_id, MessageKind::answer, std::move(answer.frame),
                answer.omitted_bytes);
        },
        [this](OutgoingQueries& outgoing) {
          for (auto& packet : outgoing.packets) dispatch({outgoing.user, std::move(packet)});
          return caf::delegated<void>();
        },
        [this](RefusalFrame& refusal) {
          reply(end_of(refusal), refusal.query_id, MessageKind::refusal, std::move(refusal.frame),
                0);
        },
        [this](const OutageTurn& turn) { apply(turn.change); },
        [this](Drain /*request*/) {
          is_draining_ = true;
          answer_drain();
        },
    };
  }

  void on_exit() override { ends_ = ByReplica<ReplicaEnd>(servers_.replicas()); }

 private:
  /// The network's state at one replica.
  struct ReplicaEnd {
    /// How many outages of each kind it is under. They may overlap.
    std::array<int, 2> outages{};
    Micros uplink_free_at{};
    /// The queries that it holds.
    std::map<QueryId, UserPacket> awaiting_reply;
  };

  /// Of the replica that a packet, a reply or an outage is about.
  ReplicaEnd& end_of(const auto& thing) { return ends_(thing.server, thing.replica); }
  int& outages(const auto& thing, OutageKind kind) { return end_of(thing).outages[raw(kind)]; }

  bool happens(Billionths probability) {
    return probability != Billionths{} &&
           random_.below(raw(Billionths::certain)) < raw(probability);
  }

  [[nodiscard]] const LinkSettings& link_of(const Packet& packet) const {
    return settings_.links[raw(packet.server)];
  }

  /// How long until the packet has wholly passed a line, behind those that are waiting.
  Micros join_queue(Micros& free_at, const Packet& packet, std::optional<std::uint64_t> speed) {
    const auto time = now();
    free_at = std::max(free_at, time) + LinkSettings::sending_time(packet.bytes(), speed);
    if (free_at > most_virtual_time) {
      throw std::overflow_error("a queue passed 100 years of virtual time");
    }
    return free_at - time;
  }

  Micros time_on_uplink(const Packet& packet) {
    if (packet.kind != MessageKind::query) {
      return join_queue(end_of(packet).uplink_free_at, packet, link_of(packet).uplink);
    }
    if (!settings_.user_uplink) return {};
    return join_queue(user_uplink_free_at_[*packet.user], packet, settings_.user_uplink);
  }

  void dispatch(UserPacket post) {
    post.packet.sent_at = now();
    post.packet.queued = time_on_uplink(post.packet);
    if (happens(link_of(post.packet).duplicate)) {
      carry(Hop::send, post);
      carry(Hop::duplicate, std::move(post));
    } else {
      carry(Hop::send, std::move(post));
    }
  }

  void carry(Hop hop, UserPacket post) {
    auto& packet = post.packet;
    packet.id = as<MessageId>(++packet_count_);
    tell(event::Moved{hop, packet});
    if (outages(packet, OutageKind::partition) > 0) {
      tell(event::Dropped{DropCause::partition, packet});
      return;
    }
    auto delay = packet.queued + link_of(packet).transit_time(packet.bytes());
    if (const auto most = link_of(packet).jitter.count(); most > 0) {
      delay += Micros(random_.below(static_cast<std::uint64_t>(most) + 1));
    }
    ++travelling_;
    delayed_send(SimulatedHandle(this), delay, Arrival{std::move(post)});
  }

  std::optional<DropCause> drop_cause(const Packet& packet) {
    if (outages(packet, OutageKind::partition) > 0) return DropCause::partition;
    // What a server sent before it crashed is already on its way.
    if (packet.kind == MessageKind::query && outages(packet, OutageKind::crash) > 0) {
      return DropCause::crash;
    }
    return happens(link_of(packet).loss) ? std::optional(DropCause::loss) : std::nullopt;
  }

  void arrive(Arrival arrival) {
    const auto& packet = arrival.post.packet;
    const bool is_query = packet.kind == MessageKind::query;
    if (!is_query && settings_.downlink && !arrival.is_off_the_line) {
      const auto wait = join_queue(downlink_free_at_[*packet.user], packet, settings_.downlink);
      return delayed_send(SimulatedHandle(this), wait, Arrival{std::move(arrival.post), true});
    }
    auto& lines = is_query ? user_uplink_free_at_ : downlink_free_at_;
    if (const auto line = lines.find(*packet.user); line != lines.end() && line->second <= now()) {
      lines.erase(line);
    }
    deliver(std::move(arrival.post));
  }

  void deliver(UserPacket post) {
    const auto& packet = post.packet;
    const auto query_id = as<QueryId>(raw(packet.id));
    if (const auto cause = drop_cause(packet)) {
      tell(event::Dropped{*cause, packet});
    } else {
      tell(event::Moved{Hop::deliver, packet});
      if (packet.kind == MessageKind::query) {
        send(servers_(packet.server, packet.replica), QueryFrame{query_id, packet.frame});
        end_of(packet).awaiting_reply.emplace(query_id, std::move(post));
      } else if (packet.kind == MessageKind::answer) {
        send(post.user, AnswerFrame{query_id, packet.server, packet.frame});
      } else {
        send(post.user, RefusalFrame{query_id, packet.server, packet.frame});
      }
    }
    --travelling_;
    answer_drain();
  }

  void reply(ReplicaEnd& end, QueryId query_id, MessageKind kind, Frame frame,
             std::size_t omitted_bytes) {
    auto& held = end.awaiting_reply;
    auto post = std::move(held.at(query_id));
    held.erase(query_id);
    post.packet.kind = kind;
    post.packet.reply_to = query_id;
    post.packet.frame = std::move(frame);
    post.packet.omitted_bytes = omitted_bytes;
    dispatch(std::move(post));
    answer_drain();
  }

  void answer_drain() {
    if (travelling_ == 0 &&
        std::ranges::all_of(ends_.all(), std::ranges::empty, &ReplicaEnd::awaiting_reply) &&
        std::exchange(is_draining_, false)) {
      tell_drained();
    }
  }

  void drop_queries_at(ReplicaEnd& end) {
    for (const auto& held : std::exchange(end.awaiting_reply, {})) {
      tell(event::Dropped{DropCause::crash, held.second.packet});
    }
    answer_drain();
  }

  void apply(const event::OutageChanged& change) {
    auto& count = outages(change, change.kind);
    count += change.begins ? 1 : -1;
    if (count != (change.begins ? 1 : 0)) return;
    tell(change);
    if (change.kind != OutageKind::crash) return;
    if (change.begins) {
      send(servers_(change.server, change.replica), Crash{});
      drop_queries_at(end_of(change));
    } else {
      send(servers_(change.server, change.replica), Restart{});
    }
  }

  const NetworkSettings& settings_;
  ByReplica<ServerHandle> servers_;
  ByReplica<ReplicaEnd> ends_{servers_.replicas()};
  Random random_;
  std::uint64_t packet_count_ = 0;
  std::size_t travelling_ = 0;
  bool is_draining_ = false;
  /// By user: when its line is free again. An entry goes once that time has passed.
  std::map<std::string, Micros> user_uplink_free_at_;
  std::map<std::string, Micros> downlink_free_at_;
};

}  // namespace

NetworkHandle spawn_simulated_network(const ActorContext& context, const NetworkSettings& settings,
                                      ByReplica<ServerHandle> servers, const Key& key) {
  return context.system.spawn<SimulatedNetwork>(&context, &settings, std::move(servers), key);
}

}  // namespace dapac
