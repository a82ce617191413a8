#pragma once

#include <functional>
#include <memory>

#include "protocol/wire.hpp"

namespace dapac {

/// Length-prefixed frames over loopback TCP, on one thread of its own. Every callback runs on
/// that thread. The methods are for one other thread at a time.
class Sockets {
 public:
  using FrameHandler = std::function<void(Frame)>;
  /// Takes a request, and the function to call once with its reply.
  using RequestHandler = std::function<void(Frame, FrameHandler)>;
  enum class Port : std::uint16_t {};

  /// Either end drops a peer that takes longer than `patience` over one frame.
  Sockets(FrameLimits limits, Micros patience, std::function<void(std::exception_ptr)> on_failure);
  ~Sockets();

  /// The most that this many ports and their callers hold open.
  static std::size_t descriptors_for(std::size_t ports);

  Port listen(RequestHandler on_request);
  /// `on_reply` gets null if the connection broke. Requests share a few connections to each port.
  void request(Port port, Frame frame, FrameHandler on_reply);

 private:
  struct Loop;
  std::unique_ptr<Loop> loop_;
};

}  // namespace dapac
