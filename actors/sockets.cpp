#include "actors/sockets.hpp"

// Boost 1.74's Asio uses std::exchange without including it.
#include <utility>

#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/read.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/asio/write.hpp>
#include <boost/endian/buffers.hpp>
#include <deque>
#include <limits>
#include <map>
#include <thread>

namespace dapac {
namespace {

namespace asio = boost::asio;
using asio::ip::tcp;
using ErrorCode = boost::system::error_code;
using FrameHandler = Sockets::FrameHandler;

constexpr std::size_t connections_per_port = 4;
constexpr auto accept_pause = std::chrono::milliseconds(50);

/// One connection, on which reads and writes take turns. It closes when its last handler is gone.
class Channel : public std::enable_shared_from_this<Channel> {
 public:
  explicit Channel(tcp::socket socket)
      : socket_(std::move(socket)), timer_(socket_.get_executor()) {
    ErrorCode ignored;
    socket_.set_option(tcp::no_delay(true), ignored);
  }

  /// Hands over null if the peer is gone, or announces more than `most_bytes`.
  void read(std::size_t most_bytes, FrameHandler done) {
    asio::async_read(socket_, asio::buffer(&length_, sizeof length_),
                     [self = shared_from_this(), most_bytes, done = std::move(done)](
                         ErrorCode error, std::size_t /*bytes*/) {
                       if (error || self->length_.value() > most_bytes) return done(nullptr);
                       self->read_body(done);
                     });
  }

  void write(const Frame& frame, std::function<void(bool)> done) {
    if (frame->size() > std::numeric_limits<std::uint32_t>::max()) {
      throw std::length_error("a frame is over 4 GiB");
    }
    length_ = static_cast<std::uint32_t>(frame->size());
    const std::array<asio::const_buffer, 2> parts{asio::buffer(&length_, sizeof length_),
                                                  asio::buffer(frame->data(), frame->size())};
    asio::async_write(socket_, parts,
                      [self = shared_from_this(), frame, done = std::move(done)](
                          ErrorCode error, std::size_t /*bytes*/) { done(!error); });
  }

  /// Closes the connection after `patience`, unless this or `stop_clock` is called first.
  void start_clock(Micros patience) {
    timer_.expires_after(patience);
    timer_.async_wait([weak = weak_from_this()](ErrorCode cancelled) {
      if (const auto self = weak.lock(); self && !cancelled) self->socket_.close(cancelled);
    });
  }
  void stop_clock() { timer_.cancel(); }

 private:
  void read_body(const FrameHandler& done) {
    auto body = std::make_shared<Bytes>(length_.value());
    asio::async_read(socket_, asio::buffer(body->data(), body->size()),
                     [self = shared_from_this(), body, done](
                         ErrorCode error, std::size_t /*bytes*/) { done(error ? nullptr : body); });
  }

  tcp::socket socket_;
  asio::steady_timer timer_;
  boost::endian::big_uint32_buf_t length_{};
};

using ChannelPtr = std::shared_ptr<Channel>;

/// A server's port. It reads a peer's next request only after replying, so no peer can flood it.
class Listener {
 public:
  Listener(asio::io_context& io, std::size_t most_bytes, Micros patience,
           Sockets::RequestHandler on_request)
      : acceptor_(io, {asio::ip::address_v4::loopback(), 0}),
        pause_(io),
        most_bytes_(most_bytes),
        patience_(patience),
        on_request_(std::move(on_request)) {}

  [[nodiscard]] tcp::endpoint endpoint() const { return acceptor_.local_endpoint(); }

  void accept() {
    acceptor_.async_accept([this](ErrorCode error, tcp::socket peer) {
      if (!error) {
        serve(std::make_shared<Channel>(std::move(peer)));
        return accept();
      }
      // Out of descriptors, most likely. They come back as stalled peers are dropped.
      pause_.expires_after(accept_pause);
      pause_.async_wait([this](ErrorCode /*cancelled*/) { accept(); });
    });
  }

 private:
  void serve(const ChannelPtr& channel) {
    channel->start_clock(patience_);
    channel->read(most_bytes_, [this, channel](Frame request) {
      if (!request) return;
      channel->stop_clock();
      // The responder holds only a number, so that it is safe to drop after the loop is gone.
      const auto number = ++request_count_;
      awaiting_reply_.emplace(number, channel);
      on_request_(std::move(request), [this, number](Frame reply) {
        asio::post(acceptor_.get_executor(), [this, number, reply = std::move(reply)] {
          send(awaiting_reply_.extract(number).mapped(), reply);
        });
      });
    });
  }

  void send(const ChannelPtr& channel, const Frame& reply) {
    channel->start_clock(patience_);
    channel->write(reply, [this, channel](bool written) {
      if (written) serve(channel);
    });
  }

  tcp::acceptor acceptor_;
  asio::steady_timer pause_;
  std::size_t most_bytes_;
  Micros patience_;
  Sockets::RequestHandler on_request_;
  std::uint64_t request_count_ = 0;
  std::map<std::uint64_t, ChannelPtr> awaiting_reply_;
};

/// The requests for one port, and the few connections that carry them.
class Caller {
 public:
  Caller(asio::io_context& io, Sockets::Port port, std::size_t most_bytes, Micros patience)
      : io_(io),
        endpoint_(asio::ip::address_v4::loopback(), static_cast<std::uint16_t>(port)),
        most_bytes_(most_bytes),
        patience_(patience) {}

  struct Call {
    Frame request;
    FrameHandler on_reply;
  };

  void enqueue(Call call) {
    waiting_.push_back(std::move(call));
    dispatch();
  }

 private:
  void dispatch() {
    if (waiting_.empty() || busy_ == connections_per_port) return;
    ++busy_;
    const auto call = std::move(waiting_.front());
    waiting_.pop_front();
    if (idle_.empty()) return dial(call);
    const auto channel = std::move(idle_.back());
    idle_.pop_back();
    // The server may have dropped a connection that sat idle.
    exchange(channel, call, [this, call] { dial(call); });
  }

  void dial(const Call& call) {
    auto socket = std::make_shared<tcp::socket>(io_);
    socket->async_connect(endpoint_, [this, socket, call](ErrorCode error) {
      const auto give_up = [this, call] { finish(call, nullptr); };
      if (error) return give_up();
      // A closed connection would otherwise hold its port for a minute, and a swarm makes many.
      socket->set_option(asio::socket_base::linger(true, 0), error);
      exchange(std::make_shared<Channel>(std::move(*socket)), call, give_up);
    });
  }

  void exchange(const ChannelPtr& channel, const Call& call,
                const std::function<void()>& on_break) {
    channel->start_clock(patience_);
    channel->write(call.request, [this, channel, call, on_break](bool written) {
      if (!written) return on_break();
      channel->read(most_bytes_, [this, channel, call, on_break](Frame reply) {
        if (!reply) return on_break();
        channel->stop_clock();
        idle_.push_back(channel);
        finish(call, std::move(reply));
      });
    });
  }

  void finish(const Call& call, Frame reply) {
    --busy_;
    call.on_reply(std::move(reply));
    dispatch();
  }

  asio::io_context& io_;
  tcp::endpoint endpoint_;
  std::size_t most_bytes_;
  Micros patience_;
  std::deque<Call> waiting_;
  std::vector<ChannelPtr> idle_;
  std::size_t busy_ = 0;
};

}  // namespace

struct Sockets::Loop {
  FrameLimits limits;
  Micros patience{};
  asio::io_context io;
  std::deque<Listener> listeners;
  std::map<Port, Caller> callers;
  std::jthread thread;
};

Sockets::Sockets(FrameLimits limits, Micros patience,
                 std::function<void(std::exception_ptr)> on_failure)
    : loop_(std::make_unique<Loop>()) {
  loop_->limits = limits;
  loop_->patience = patience;
  loop_->thread = std::jthread([&io = loop_->io, on_failure = std::move(on_failure)] {
    try {
      const auto keep_running = asio::make_work_guard(io);
      io.run();
    } catch (...) {
      on_failure(std::current_exception());
    }
  });
}

Sockets::~Sockets() {
  loop_->io.stop();
  loop_->thread.join();
}

std::size_t Sockets::descriptors_for(std::size_t ports) {
  constexpr std::size_t for_the_loop = 3;
  return for_the_loop + ports * (1 + 2 * connections_per_port);
}

Sockets::Port Sockets::listen(RequestHandler on_request) {
  auto& listener = loop_->listeners.emplace_back(loop_->io, loop_->limits.query_bytes,
                                                 loop_->patience, std::move(on_request));
  const auto port = as<Port>(listener.endpoint().port());
  asio::post(loop_->io, [&listener] { listener.accept(); });
  return port;
}

void Sockets::request(Port port, Frame frame, FrameHandler on_reply) {
  asio::post(loop_->io,
             [&loop = *loop_, port, call = Caller::Call{std::move(frame), std::move(on_reply)}] {
               loop.callers.try_emplace(port, loop.io, port, loop.limits.reply_bytes, loop.patience)
                   .first->second.enqueue(call);
             });
}

}  // namespace dapac
