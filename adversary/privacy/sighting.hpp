#pragma once

#include "protocol/server_log.hpp"
#include "protocol/wire.hpp"

namespace dapac {

/// One line of an observer's view: something that one of its servers saw.
struct Sighting {
  enum class Kind : std::uint8_t { query, reply, notice };

  Kind kind{};
  ServerId server{};
  /// Nothing for an observer that sees no times.
  std::optional<Micros> time{};
  /// Nothing for a query that cannot be read, and for the reply to it. A notice has only a holder.
  std::optional<RetrievalId> retrieval{};
  /// Of a query: the values that it claims, and the first value of every other attribute.
  Policy claimed{};
  /// Of a query or a reply, unless the observer sees only times.
  Frame frame{};
  ChangeNotice notice{};
  Replica replica{};
};

constexpr auto keywords(Sighting::Kind /*tag*/) {
  return std::to_array<std::string_view>({"query", "reply", "notice"});
}

/// Which servers an observer watches, and what it sees of them.
struct Watch {
  std::vector<ServerId> servers;
  bool sees_queries = true;
  bool sees_times = true;
};

}  // namespace dapac
