#pragma once

// Boost 1.74's Asio uses std::exchange without including it.
#include <utility>

#include <boost/asio/connect.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/ssl.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/endian/buffers.hpp>
#include <deque>

#include "simulator/cluster/peer_network.hpp"

namespace dapac {

/// Messages to and from one peer, each after its length. An empty one is a sign of life.
class TlsConnection : public std::enable_shared_from_this<TlsConnection> {
 public:
  using ErrorCode = boost::system::error_code;

  struct Handlers {
    /// At the peer's first sign of life, which shows that each has accepted the other's
    /// certificate.
    std::function<void()> opened;
    std::function<void(std::string)> received;
    /// Called once, and last. A peer that stays silent has `timed_out`.
    std::function<void(ErrorCode)> closed;
  };

  TlsConnection(boost::asio::ip::tcp::socket socket, boost::asio::ssl::context& tls,
                Handlers handlers);

  void start(boost::asio::ssl::stream_base::handshake_type side);
  void send(std::string_view message);
  void close(ErrorCode why);
  [[nodiscard]] bool is_open() const { return is_open_; }

 private:
  using Length = boost::endian::big_uint64_buf_t;

  void tick();
  void read();
  void take_messages();
  void write();

  boost::asio::ssl::stream<boost::asio::ip::tcp::socket> stream_;
  boost::asio::steady_timer timer_;
  Handlers handlers_;
  std::array<char, 16384> block_{};
  std::string incoming_;
  std::deque<std::string> outgoing_;
  std::chrono::seconds silence_{};
  bool has_shaken_hands_ = false;
  bool is_open_ = false;
  bool is_closed_ = false;
};

}  // namespace dapac
