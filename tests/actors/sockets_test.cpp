#include "actors/sockets.hpp"

#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>

#include <future>
#include <thread>

#include "tests/support/runs.hpp"

namespace dapac {
namespace {

using namespace std::string_view_literals;

/// A bare connection to one of the test's own loopback ports.
class Peer {
 public:
  explicit Peer(Sockets::Port port) : descriptor_(socket(AF_INET, SOCK_STREAM, 0)) {
    const sockaddr_in address{
        AF_INET, htons(static_cast<std::uint16_t>(port)), {htonl(INADDR_LOOPBACK)}, {}};
    const timeval patience{20, 0};
    setsockopt(descriptor_, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
    if (connect(descriptor_, reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0) {
      throw std::runtime_error("cannot connect");
    }
  }
  Peer(const Peer&) = delete;
  ~Peer() { close(descriptor_); }

  void say(std::string_view bytes) const {
    send(descriptor_, bytes.data(), bytes.size(), MSG_NOSIGNAL);
  }
  std::string hear(std::size_t bytes) const {
    std::string heard(bytes, 0);
    heard.resize(static_cast<std::size_t>(
        std::max<ssize_t>(recv(descriptor_, heard.data(), bytes, MSG_WAITALL), 0)));
    return heard;
  }
  bool is_dropped() const {
    char byte = 0;
    return recv(descriptor_, &byte, 1, 0) == 0 || errno == ECONNRESET;
  }

 private:
  int descriptor_;
};

struct EchoServer {
  explicit EchoServer(Micros patience = std::chrono::hours(1))
      : sockets({100, 8}, patience, [](const std::exception_ptr&) { std::terminate(); }) {}

  std::string call(std::string_view text) {
    std::promise<Frame> promise;
    auto reply = promise.get_future();
    sockets.request(port, make_frame({text.begin(), text.end()}),
                    [&](const Frame& frame) { std::exchange(promise, {}).set_value(frame); });
    const auto frame = reply.get();
    return frame ? std::string(text_of(*frame)) : "broken";
  }

  Sockets sockets;
  Sockets::Port port = sockets.listen(
      [](const Frame& frame, const Sockets::FrameHandler& respond) { respond(frame); });
};

TEST_CASE_METHOD(EchoServer, "A frame may arrive in pieces, while others are served", "[actors]") {
  const Peer slow(port);
  for (const auto piece : {"\0\0"sv, "\0\3a"sv, "bc"sv}) {
    CHECK(call("hello") == "hello");
    slow.say(piece);
  }
  CHECK(slow.hear(7) == "\0\0\0\3abc"sv);
}

TEST_CASE_METHOD(EchoServer,
                 "A frame that is too long, or a peer that vanishes, costs one connection",
                 "[actors]") {
  const Peer greedy(port);
  greedy.say("\0\0\0\x65"sv);
  CHECK(greedy.is_dropped());
  Peer(port).say("\0\0\0\x10half"sv);
  Peer(port).say("\0\0\0\4gone"sv);
  CHECK(call("a reply too long") == "broken");
  CHECK(call("hello") == "hello");
}

TEST_CASE("A peer that stalls is dropped, and a caller dials again", "[actors]") {
  EchoServer server(std::chrono::seconds(2));
  CHECK(server.call("first") == "first");
  const Peer stalled(server.port);
  stalled.say("\0\0\0\x10half"sv);
  CHECK(stalled.is_dropped());
  CHECK(server.call("second") == "second");
}

TEST_CASE("A caller gives up on a server that never replies", "[actors]") {
  EchoServer server(std::chrono::milliseconds(100));
  server.port = server.sockets.listen([](const Frame&, const Sockets::FrameHandler&) {});
  CHECK(server.call("hello") == "broken");
}

TEST_CASE("A step waits for the queries of a user who has given up", "[actors]") {
  const auto scenario = scenario_of({2, 2, 2}, R"(
users: {m: [1, 1, 1]}
network: {timeout: 1us, retries: 0}
steps: [{retrieve: m, attack: foreign-policy, target: [1, 1, 2]}])");
  for (int run = 0; run < 50; ++run) {
    REQUIRE(run_scenario(scenario, {.transport = Transport::tcp}).steps.at(0).leaked_bytes == 40);
  }
}

TEST_CASE("Garbage at a running server's port is refused, and the run goes on", "[actors]") {
  std::vector<std::unique_ptr<Peer>> new_symbols;
  int refusals = 0;
  const auto sink = [&](std::string_view line) {
    const auto event = Json::parse(line);
    if (event["event"] == "reject" && event["reason"] == "malformed") ++refusals;
    if (event["event"] != "listen") return;
    for (const auto bytes :
         {"\0\0\0\7garbage"sv, "\0\0\0\0"sv, "GET / HTTP/1.1\r\n"sv, "\0\0\0\x20stall"sv}) {
      new_symbols.push_back(std::make_unique<Peer>(event["port"].get<Sockets::Port>()));
      new_symbols.back()->say(bytes);
    }
  };
  const auto run =
      run_scenario(scenario_of({2, 2, 2}, "steps: [{crowd: 300}]"),
                   {.transport = Transport::tcp, .trace = TraceRequest{TraceLevel::full, sink}});
  CHECK(run.passed());
  CHECK(refusals == 2 * 3);
}

}  // namespace
}  // namespace dapac
