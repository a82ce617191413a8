#pragma once

#include <nlohmann/json_fwd.hpp>

#include "actors/events/events.hpp"
#include "simulator/scenario/system.hpp"
#include "simulator/trace/senders.hpp"

namespace dapac {

constexpr int trace_format = 1;
/// How much of an answered row a log shows.
constexpr std::size_t abridged_row_bytes = 8;

enum class TraceLevel : std::uint8_t { summary, full };

constexpr auto keywords(TraceLevel /*tag*/) {
  return std::to_array<std::string_view>({"summary", "full"});
}

/// Takes each line of a trace, without its line break. What it throws ends the run.
using LineSink = std::function<void(std::string_view)>;

struct TraceRequest {
  TraceLevel level = TraceLevel::summary;
  LineSink sink;
  /// For a log: at level `full` it leaves out all messages and keys, and most of each answered row.
  bool is_abridged = false;
};

/// Writes events as JSON Lines. docs/traces.md lists them.
class Tracer {
 public:
  Tracer(const TraceRequest& request, const System& system, std::size_t chunk_bytes,
         bool has_observers);

  void end_step() { senders_.end_step(); }

  /// `about` says what the runner knows of the scenario.
  void setup(const nlohmann::ordered_json& about, const Database& database);
  /// One of the runner's own events, which are few.
  void write(Micros time, std::string_view name, std::string_view actor,
             const nlohmann::ordered_json& fields);

  void write(Micros time, const event::Started& started);
  void write(Micros time, const event::Moved& moved);
  void write(Micros time, const event::Dropped& dropped);
  void write(Micros time, const event::Served& served);
  void write(Micros time, const event::Lied& lied);
  void write(Micros time, const event::Queued& queued);
  void write(Micros time, const event::Worked& worked);
  void write(Micros time, const event::Retried& retried);
  void write(Micros time, const event::FailedOver& failover);
  void write(Micros time, const event::OutageChanged& outage);
  void write(Micros time, const event::Listening& listening);
  void write(Micros time, const event::Guessed& guessed, std::string_view observer,
             Marking marking);
  void write(Micros time, const event::Finished& finished, Outcome outcome);

 private:
  // Nearly all events are built by appending, which is many times faster than a JSON tree.
  void begin(Micros time, std::string_view name, std::string_view actor);
  void begin(Micros time, std::string_view name, ServerId actor, Replica replica);
  /// These two write nothing where there is no choice of replicas.
  void replica_field(ServerId server, Replica replica);
  void route_field(const Route& route);
  void key(std::string_view name);
  void quote(std::string_view text);
  void field(std::string_view name, std::string_view text);
  void field(std::string_view name, std::uint64_t number);
  void field(std::string_view name, Micros duration);
  void field(std::string_view name, RetrievalId retrieval);
  void field(std::string_view name, Policy policy);
  void flag(std::string_view name, bool value);
  void fields(const nlohmann::ordered_json& object);
  template <class Items, class Write>
  void list(std::string_view name, Items&& items, Write write_item);
  void retrieval_fields(RetrievalId retrieval, const UserName& user);
  void sender_fields(QueryId query_id);
  void quote_row(ByteView row);
  void packet_fields(const Packet& packet);
  void end();

  TraceLevel level_;
  bool is_abridged_;
  const Attributes& attributes_;
  const Scheme& scheme_;
  const Replicas& replicas_;
  /// The full length, whatever the database keeps.
  std::size_t chunk_bytes_;
  LineSink sink_;
  Senders senders_;
  std::string line_;
};

}  // namespace dapac
