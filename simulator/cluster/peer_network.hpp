#pragma once

#include <memory>
#include <optional>
#include <string>

#include "base/ids.hpp"
#include "simulator/cluster/keys.hpp"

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
  enum class Kind : std::uint8_t {
    /// `text` is the peer's address.
    came,
    /// `text` is what it sent.
    message,
    /// `text` says why.
    went,
    /// `text` tells of a connection that never became a peer.
    turned_away,
  };

  Kind kind{};
  Peer peer{};
  std::string text;
};

/// A peer that sends no byte for this long is gone. Each sends one at least every second.
constexpr auto peer_patience = std::chrono::seconds(10);

/// Messages between processes under mutual TLS, on a thread of its own. It reads its keys once.
class PeerNetwork {
 public:
  explicit PeerNetwork(const KeyFiles& keys);
  ~PeerNetwork();

  /// Returns the port, which the system picks if the address has 0.
  std::uint16_t listen(const Address& address);

  struct Dialled {
    enum class Result : std::uint8_t {
      connected,
      unknown_host,
      nobody_there,
      no_answer,
      tls_failed
    };

    Result result{};
    Peer peer{};
    std::string reason{};
  };
  Dialled dial(const Address& address);

  /// May be called from any thread. What is sent to a peer that has gone is dropped.
  void send(Peer to, std::string bytes);
  std::optional<PeerEvent> receive(Micros most);

 private:
  struct Inside;
  std::unique_ptr<Inside> inside_;
};

}  // namespace dapac
