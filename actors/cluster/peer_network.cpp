#include "actors/cluster/peer_network.hpp"

#include <dlfcn.h>
#include <openssl/err.h>
#include <openssl/ssl.h>

#include <caf/actor_system.hpp>
#include <caf/actor_system_config.hpp>
#include <caf/io/middleman.hpp>
#include <caf/openssl/manager.hpp>
#include <caf/openssl/publish.hpp>
#include <caf/openssl/remote_actor.hpp>
#include <caf/send.hpp>
#include <caf/typed_event_based_actor.hpp>
#include <condition_variable>
#include <deque>
#include <future>
#include <map>
#include <thread>

/// CAF leaves a failed connection's error in its thread's queue, where OpenSSL takes it for the
/// next connection's: one stranger would cut off a sound worker. CAF's calls land here instead.
extern "C" int SSL_get_error(const SSL* s, int ret_code) {
  static const auto original =
      reinterpret_cast<decltype(&SSL_get_error)>(dlsym(RTLD_NEXT, "SSL_get_error"));
  const int error = original(s, ret_code);
  ERR_clear_error();
  return error;
}

namespace dapac {
namespace {

/// It takes bytes from its peers, and from its own process the order to watch one.
using PeerActor = caf::typed_actor<caf::reacts_to<std::string>, caf::reacts_to<caf::join_atom>>;

constexpr auto heartbeat = std::chrono::seconds(1);

struct ClusterConfiguration : caf::actor_system_config {
  explicit ClusterConfiguration(const KeyFiles& keys) {
    load<caf::io::middleman>();
    load<caf::openssl::manager>();
    openssl_cafile = keys.authority.string();
    openssl_certificate = keys.certificate.string();
    openssl_key = keys.key.string();
    set("scheduler.policy", caf::atom("sharing"));
    set("scheduler.max-threads", 1);
    set("middleman.workers", 0);
    set("middleman.app-identifiers", std::vector<std::string>{"dapac"});
    set("middleman.heartbeat-interval", caf::timespan(heartbeat));
    set("middleman.connection-timeout", caf::timespan(peer_patience));
  }
};

}  // namespace

struct PeerNetwork::Inside {
  explicit Inside(const KeyFiles& keys)
      : configuration(keys),
        system(configuration),
        // CAF dereferences a null pointer for a function that takes no argument.
        endpoint(system.spawn(
            [](PeerActor::pointer self, Inside* inside) { return inside->behavior(self); }, this)) {
  }

  PeerActor::behavior_type behavior(PeerActor::pointer self) {
    self->set_down_handler([this](const caf::down_msg& down) {
      const std::scoped_lock lock(mutex);
      const auto known = numbers.extract(down.source);
      if (!known) return;
      peers.erase(known.mapped());
      post({known.mapped(), std::nullopt});
    });
    self->set_default_handler(caf::drop);
    self->set_error_handler([](caf::error& /*from_a_peer*/) {});
    return {[this, self](std::string& bytes) {
              if (!self->current_sender()) return;
              const auto sender = caf::actor_cast<PeerActor>(self->current_sender());
              const std::scoped_lock lock(mutex);
              if (!numbers.contains(sender.address())) self->monitor(sender);
              post({admit(sender), std::move(bytes)});
            },
            [self](caf::join_atom /*order*/) { self->monitor(self->current_sender()); }};
  }

  /// These two are called with the mutex held.
  Peer admit(const PeerActor& peer) {
    const auto [known, is_new] = numbers.try_emplace(peer.address(), as<Peer>(peer_count));
    if (is_new) peers.emplace(as<Peer>(peer_count++), peer);
    return known->second;
  }
  void post(PeerEvent event) {
    inbox.push_back(std::move(event));
    arrived.notify_one();
  }

  std::mutex mutex;
  std::condition_variable arrived;
  std::deque<PeerEvent> inbox;
  std::map<caf::actor_addr, Peer> numbers;
  std::map<Peer, PeerActor> peers;
  std::uint64_t peer_count = 0;
  ClusterConfiguration configuration;
  caf::actor_system system;
  PeerActor endpoint;
};

PeerNetwork::PeerNetwork(const KeyFiles& keys) : inside_(new Inside(keys)) {}

std::uint16_t PeerNetwork::listen(const Address& address) {
  const auto port =
      caf::openssl::publish(inside_->endpoint, address.port, address.host.c_str(), true);
  if (!port) {
    throw std::runtime_error("cannot listen on " + address.text() +
                             ": the port is taken, or this machine has no such address");
  }
  return *port;
}

PeerNetwork::Dialled PeerNetwork::dial(const Address& address) {
  // A frozen peer would keep the call from ever returning.
  std::packaged_task call([inside = inside_, address] {
    return caf::openssl::remote_actor<PeerActor>(inside->system, address.host, address.port);
  });
  auto answer = call.get_future();
  std::thread(std::move(call)).detach();
  if (answer.wait_for(2 * peer_patience) != std::future_status::ready) return Dialled::no_answer;
  const auto peer = answer.get();
  if (!peer) {
    return peer.error() == caf::sec::cannot_connect_to_node ? Dialled::nobody_there
                                                            : Dialled::turned_away;
  }
  const std::scoped_lock lock(inside_->mutex);
  inside_->admit(*peer);
  caf::send_as(*peer, inside_->endpoint, caf::join_atom::value);
  return Dialled::connected;
}

void PeerNetwork::send(Peer to, std::string bytes) {
  std::unique_lock lock(inside_->mutex);
  const auto known = inside_->peers.find(to);
  if (known == inside_->peers.end()) return;
  const auto peer = known->second;
  lock.unlock();
  caf::send_as(inside_->endpoint, peer, std::move(bytes));
}

std::optional<PeerEvent> PeerNetwork::receive(Micros most) {
  std::unique_lock lock(inside_->mutex);
  if (!inside_->arrived.wait_for(lock, most, [&] { return !inside_->inbox.empty(); })) {
    return std::nullopt;
  }
  auto event = std::move(inside_->inbox.front());
  inside_->inbox.pop_front();
  return event;
}

}  // namespace dapac
