#pragma once

#include <memory>
#include <optional>
#include <string>

#include "actors/cluster/keys.hpp"
#include "base/ids.hpp"

namespace dapac {

struct Address {
  std::string host;
  std::uint16_t port = 0;

  [[nodiscard]] std::string text() const {
    return (host.find(':') == std::string::npos ? host : "[" + host + "]") + ":" +
           std::to_string(port);
  }
};

enum class Peer : std::uint64_t {};

struct PeerEvent {
  Peer from{};
  /// Unset when the peer has gone, or has been silent for `peer_patience`.
  std::optional<std::string> bytes;
};

constexpr std::size_t peer_network_threads = 6;
constexpr auto peer_patience = std::chrono::seconds(10);

/// Messages between processes, through CAF's I/O and OpenSSL modules under mutual TLS.
/// CAF can hang as it shuts down beside a frozen peer, so it never does: a process that has made
/// one of these must end with `std::_Exit`.
class PeerNetwork {
 public:
  explicit PeerNetwork(const KeyFiles& keys);

  /// Returns the port, which the system picks if the address has 0.
  std::uint16_t listen(const Address& address);

  enum class Dialled : std::uint8_t { connected, nobody_there, turned_away, no_answer };
  /// Whoever answers is the first peer.
  Dialled dial(const Address& address);

  /// May be called from any thread. What is sent to a peer that has gone is dropped.
  void send(Peer to, std::string bytes);
  std::optional<PeerEvent> receive(Micros most);

 private:
  struct Inside;
  Inside* inside_;
};

}  // namespace dapac
