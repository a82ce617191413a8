#include "simulator/cluster/peer_network.hpp"

#include <condition_variable>
#include <future>
#include <map>
#include <thread>

#include <fmt/format.h>
#include <sys/resource.h>

#include "simulator/cluster/tls_connection.hpp"

namespace dapac {
namespace {

namespace asio = boost::asio;
using asio::ip::tcp;
using ErrorCode = TlsConnection::ErrorCode;
using Kind = PeerEvent::Kind;
using Result = PeerNetwork::Dialled::Result;

constexpr auto accept_pause = std::chrono::milliseconds(100);

asio::ssl::context tls_context(const KeyFiles& keys) {
  asio::ssl::context tls(asio::ssl::context::tlsv13);
  tls.load_verify_file(keys.authority);
  tls.use_certificate_chain_file(keys.certificate);
  tls.use_private_key_file(keys.key, asio::ssl::context::pem);
  tls.set_verify_mode(asio::ssl::verify_peer | asio::ssl::verify_fail_if_no_peer_cert);
  return tls;
}

/// A connection that merely ends, as at a tunnel with nobody behind it, is none.
bool is_tls_error(ErrorCode error) {
  return error.category() == asio::error::get_ssl_category() &&
         ERR_GET_REASON(static_cast<unsigned long>(error.value())) !=
             SSL_R_UNEXPECTED_EOF_WHILE_READING;
}

std::string reason_for(ErrorCode error) {
  if (error == asio::error::timed_out) {
    return fmt::format("it was silent for {} s", peer_patience.count());
  }
  const auto* tls_reason = is_tls_error(error)
                               ? ERR_reason_error_string(static_cast<unsigned long>(error.value()))
                               : nullptr;
  return tls_reason != nullptr ? tls_reason : "its connection closed";
}

/// Some descriptors are kept for the files that runs read and write.
std::size_t most_connections() {
  rlimit limit{};
  getrlimit(RLIMIT_NOFILE, &limit);
  return limit.rlim_cur - std::min<std::size_t>(limit.rlim_cur / 2, 64);
}

}  // namespace

struct PeerNetwork::Inside {
  void post(PeerEvent event) {
    const std::scoped_lock lock(mutex);
    inbox.push_back(std::move(event));
    arrived.notify_one();
  }

  /// `settled` hears, once, whether the connection became a peer.
  void adopt(tcp::socket socket, asio::ssl::stream_base::handshake_type side,
             const std::function<void(Peer, const std::string&, ErrorCode)>& settled) {
    ErrorCode ignored;
    const auto remote = socket.remote_endpoint(ignored);
    const auto address = Address{remote.address().to_string(), remote.port()}.text();
    const auto peer = as<Peer>(peer_count++);
    const auto closed = [=, this](ErrorCode why) {
      if (connections.extract(peer).mapped()->is_open()) {
        return post({Kind::went, peer, reason_for(why)});
      }
      settled(peer, address, why);
    };
    connections[peer] = std::make_shared<TlsConnection>(
        std::move(socket), tls,
        TlsConnection::Handlers{[=] { settled(peer, address, {}); },
                                [=, this](std::string text) {
                                  post({Kind::message, peer, std::move(text)});
                                },
                                closed});
    connections[peer]->start(side);
  }

  /// Where descriptors run short, the oldest connection that has proved nothing gives way, or else
  /// the new one.
  void make_room() {
    if (connections.size() <= most_connections()) return;
    // The connection that was just accepted is not open yet, so the search always finds one.
    const auto stranger = std::ranges::find_if(connections, [](const auto& entry) {
                            return !entry.second->is_open();
                          })->second;
    stranger->close(asio::error::no_descriptors);
    warn_of_descriptors();
  }

  void warn_of_descriptors() {
    if (std::exchange(has_warned, true)) return;
    post({Kind::turned_away,
          {},
          "there are more connections than `ulimit -n` allows, so some must wait"});
  }

  void accept() {
    acceptor.async_accept([this](ErrorCode error, tcp::socket socket) {
      if (error) {
        if (error == asio::error::no_descriptors) warn_of_descriptors();
        pause.expires_after(accept_pause);
        return pause.async_wait([this](ErrorCode /*never*/) { accept(); });
      }
      adopt(std::move(socket), asio::ssl::stream_base::server,
            [this](Peer peer, const std::string& address, ErrorCode failure) {
              if (!failure) post({Kind::came, peer, address});
              if (is_tls_error(failure)) {
                post({Kind::turned_away, peer,
                      fmt::format("a connection from {} failed its TLS handshake: {}", address,
                                  reason_for(failure))});
              }
            });
      make_room();
      accept();
    });
  }

  asio::ssl::context tls;
  asio::io_context io{1};
  asio::executor_work_guard<asio::io_context::executor_type> keeps_running{io.get_executor()};
  tcp::acceptor acceptor{io};
  asio::steady_timer pause{io};
  /// Only the network's own thread touches these three.
  std::map<Peer, std::shared_ptr<TlsConnection>> connections{};
  std::uint64_t peer_count = 0;
  bool has_warned = false;
  std::mutex mutex{};
  std::condition_variable arrived{};
  std::deque<PeerEvent> inbox{};
  /// It comes last, so that it starts after all that it uses, and is joined before any of that
  /// goes.
  std::jthread thread{[this] { io.run(); }};
};

PeerNetwork::PeerNetwork(const KeyFiles& keys) : inside_(new Inside{tls_context(keys)}) {}

PeerNetwork::~PeerNetwork() { inside_->io.stop(); }

std::uint16_t PeerNetwork::listen(const Address& address) {
  try {
    const tcp::endpoint place =
        *tcp::resolver(inside_->io)
             .resolve(address.host, std::to_string(address.port), tcp::resolver::passive)
             .begin();
    inside_->acceptor = tcp::acceptor(inside_->io, place);
  } catch (const boost::system::system_error& error) {
    throw std::runtime_error("cannot listen on " + address.text() + ": " + error.code().message());
  }
  const auto port = inside_->acceptor.local_endpoint().port();
  asio::post(inside_->io, [this] { inside_->accept(); });
  return port;
}

PeerNetwork::Dialled PeerNetwork::dial(const Address& address) {
  ErrorCode error;
  const auto places =
      tcp::resolver(inside_->io)
          .resolve(address.host, std::to_string(address.port), tcp::resolver::flags(), error);
  if (error) return {Result::unknown_host, {}, error.message()};
  tcp::socket socket(inside_->io);
  asio::connect(socket, places, error);
  if (error) return {Result::nobody_there};
  // If nobody listens on an ephemeral port of this machine, the socket may be given that very port,
  // and so connect to itself. Without lingering, the port is free for the coordinator at once.
  if (socket.local_endpoint(error) == socket.remote_endpoint(error)) {
    socket.set_option(tcp::socket::linger(true, 0), error);
    return {Result::nobody_there};
  }

  const auto outcome = std::make_shared<std::promise<Dialled>>();
  auto settled = outcome->get_future();
  // `socket` may be captured by reference, because this call waits until the handshake is settled.
  asio::post(inside_->io, [&, outcome] {
    inside_->adopt(std::move(socket), asio::ssl::stream_base::client,
                   [outcome](Peer peer, const std::string& /*address*/, ErrorCode failure) {
                     auto result = failure ? Result::nobody_there : Result::connected;
                     if (failure == asio::error::timed_out) result = Result::no_answer;
                     outcome->set_value({is_tls_error(failure) ? Result::tls_failed : result, peer,
                                         reason_for(failure)});
                   });
  });
  return settled.get();
}

void PeerNetwork::send(Peer to, std::string bytes) {
  asio::post(inside_->io, [inside = inside_.get(), to, bytes = std::move(bytes)] {
    if (const auto known = inside->connections.find(to); known != inside->connections.end()) {
      known->second->send(bytes);
    }
  });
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
