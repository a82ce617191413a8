#include "simulator/cluster/tls_connection.hpp"

#include <boost/asio/write.hpp>

namespace dapac {

TlsConnection::TlsConnection(boost::asio::ip::tcp::socket socket, boost::asio::ssl::context& tls,
                             Handlers handlers)
    : stream_(std::move(socket), tls),
      timer_(stream_.get_executor()),
      handlers_(std::move(handlers)) {
  ErrorCode ignored;
  stream_.next_layer().set_option(boost::asio::ip::tcp::no_delay(true), ignored);
}

void TlsConnection::start(boost::asio::ssl::stream_base::handshake_type side) {
  tick();
  stream_.async_handshake(side, [self = shared_from_this()](ErrorCode error) {
    if (error) return self->close(error);
    self->has_shaken_hands_ = true;
    // In TLS 1.3 a client finishes before the server has checked its certificate. So each side
    // sends a sign of life, and counts the connection as open only once it hears the other's.
    self->send({});
    self->read();
  });
}

// Silence is counted in ticks, so a process that was itself stopped does not blame its peers.
void TlsConnection::tick() {
  timer_.expires_after(std::chrono::seconds(1));
  timer_.async_wait([self = shared_from_this()](ErrorCode cancelled) {
    if (cancelled || self->is_closed_) return;
    if (++self->silence_ > peer_patience) return self->close(boost::asio::error::timed_out);
    if (self->has_shaken_hands_ && self->outgoing_.empty()) self->send({});
    self->tick();
  });
}

void TlsConnection::read() {
  stream_.async_read_some(boost::asio::buffer(block_),
                          [self = shared_from_this()](ErrorCode error, std::size_t bytes) {
                            if (error || self->is_closed_) return self->close(error);
                            self->silence_ = {};
                            if (!std::exchange(self->is_open_, true)) self->handlers_.opened();
                            self->incoming_.append(self->block_.data(), bytes);
                            self->take_messages();
                            self->read();
                          });
}

void TlsConnection::take_messages() {
  std::string_view rest = incoming_;
  for (Length length{}; rest.size() >= sizeof length;
       rest.remove_prefix(sizeof length + length.value())) {
    rest.copy(reinterpret_cast<char*>(&length), sizeof length);
    if (rest.size() - sizeof length < length.value()) break;
    if (length.value() > 0) {
      handlers_.received(std::string(rest.substr(sizeof length, length.value())));
    }
  }
  incoming_.erase(0, incoming_.size() - rest.size());
}

void TlsConnection::send(std::string_view message) {
  const Length length(message.size());
  outgoing_.emplace_back(reinterpret_cast<const char*>(&length), sizeof length).append(message);
  // Only one write may be under way. Its message stays at the front until it is done, and its
  // handler starts the next.
  if (outgoing_.size() == 1) write();
}

void TlsConnection::write() {
  boost::asio::async_write(stream_, boost::asio::buffer(outgoing_.front()),
                           [self = shared_from_this()](ErrorCode error, std::size_t /*bytes*/) {
                             // The reader closes it, since the peer may have said why before it
                             // went.
                             if (error) return;
                             self->outgoing_.pop_front();
                             if (!self->outgoing_.empty()) self->write();
                           });
}

void TlsConnection::close(ErrorCode why) {
  if (std::exchange(is_closed_, true)) return;
  ErrorCode ignored;
  stream_.next_layer().close(ignored);
  timer_.cancel();
  handlers_.closed(why);
}

}  // namespace dapac
