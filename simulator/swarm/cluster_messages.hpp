#pragma once

#include <string>

// What a coordinator and its workers say to each other: a byte for the kind, and then a body.
// The first two kinds must read the same in every version.
namespace dapac {

enum class ClusterMessage : char {
  /// From a worker: its version.
  hello = 'H',
  /// From the coordinator: why it will not take this worker.
  refusal = 'X',
  /// The packed job, in pieces, each of which the worker acknowledges.
  piece = 'p',
  last_piece = 'P',
  got_piece = 'a',
  /// From a worker that has read the job: how many runs it does at once.
  ready = 'R',
  batch = 'B',
  results = 'r',
  /// From the coordinator after a loss, with a number. A worker that is alive sends it back.
  roll_call = 'c',
  done = 'D',
};

inline std::string encode_message(ClusterMessage kind, std::string_view body = {}) {
  return static_cast<char>(kind) + std::string(body);
}
inline ClusterMessage kind_of(std::string_view bytes) {
  return static_cast<ClusterMessage>(bytes.empty() ? 0 : bytes.front());
}
inline std::string_view body_of(std::string_view bytes) {
  return bytes.substr(bytes.empty() ? 0 : 1);
}

}  // namespace dapac
