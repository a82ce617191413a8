#include "simulator/trace/tracer.hpp"

#include <fmt/format.h>
#include <boost/endian/conversion.hpp>

#include "base/json.hpp"
#include "simulator/trace/scheme_record.hpp"

namespace dapac {

Tracer::Tracer(const TraceRequest& request, const System& system, std::size_t chunk_bytes,
               bool has_observers)
    : level_(request.level),
      is_abridged_(request.is_abridged),
      attributes_(system.attributes),
      scheme_(system.scheme),
      replicas_(system.replicas),
      chunk_bytes_(chunk_bytes),
      sink_(request.sink),
      senders_(has_observers) {}

void Tracer::begin(Micros time, std::string_view name, std::string_view actor) {
  line_ = "{\"t_us\":";
  line_ += fmt::format_int(time.count()).c_str();
  field("event", name);
  field("actor", actor);
}

void Tracer::begin(Micros time, std::string_view name, ServerId actor, Replica replica) {
  begin(time, name, attributes_[raw(actor)].name);
  replica_field(actor, replica);
}

void Tracer::replica_field(ServerId server, Replica replica) {
  if (replicas_.count(server) > 1) field("replica", number_of(replica));
}

void Tracer::end() {
  line_ += '}';
  sink_(line_);
}

void Tracer::key(std::string_view name) {
  line_ += ",\"";
  line_ += name;
  line_ += "\":";
}

void Tracer::quote(std::string_view text) {
  const auto plain = [](char c) { return c >= ' ' && c <= '~' && c != '"' && c != '\\'; };
  if (!std::ranges::all_of(text, plain)) {
    line_ += dump(Json(text));
    return;
  }
  line_ += '"';
  line_ += text;
  line_ += '"';
}

template <class Items, class Write>
void Tracer::list(std::string_view name, Items&& items, Write write_item) {
  key(name);
  line_ += '[';
  for (const auto& item : items) {
    if (line_.back() != '[') line_ += ',';
    write_item(item);
  }
  line_ += ']';
}

void Tracer::route_field(const Route& route) {
  if (route.empty()) return;
  list("route", route.numbers(),
       [&](std::uint8_t number) { line_ += fmt::format_int(number).c_str(); });
}

void Tracer::field(std::string_view name, std::string_view text) {
  key(name);
  quote(text);
}

void Tracer::field(std::string_view name, std::uint64_t number) {
  key(name);
  line_ += fmt::format_int(number).c_str();
}

void Tracer::field(std::string_view name, Micros duration) {
  field(name, static_cast<std::uint64_t>(duration.count()));
}

void Tracer::field(std::string_view name, RetrievalId retrieval) {
  std::array<std::uint8_t, 8> holder{};
  boost::endian::store_big_u64(holder.data(), raw(retrieval.holder));
  key(name);
  line_ += '"';
  line_ += hex(holder);
  line_ += '#';
  line_ += fmt::format_int(raw(retrieval.sequence)).c_str();
  line_ += '"';
}

void Tracer::field(std::string_view name, Policy policy) {
  list(name, values_of(attributes_, policy), [&](const std::string& value) { quote(value); });
}

void Tracer::retrieval_fields(RetrievalId retrieval, const UserName& user) {
  if (user) field("user", *user);
  field("retrieval", retrieval);
}

void Tracer::quote_row(ByteView row) {
  quote(hex(is_abridged_ ? row.first(std::min(row.size(), abridged_row_bytes)) : row));
}

void Tracer::flag(std::string_view name, bool value) {
  key(name);
  line_ += value ? "true" : "false";
}

void Tracer::fields(const Json& object) {
  for (const auto& [name, value] : object.items()) {
    key(name);
    line_ += dump(value);
  }
}

void Tracer::setup(const Json& about, const Database& database) {
  begin({}, "setup", "runner");
  field("format", trace_format);
  field("level", keyword(level_));
  fields(about);
  list("attributes", attributes_, [&](const Attribute& attribute) {
    line_ += dump({{"name", attribute.name}, {"values", attribute.values}});
  });
  field("message_bytes", chunk_bytes_ * scheme_.chunk_count());
  field("chunks", scheme_.chunk_count());
  fields({{"scheme_file", scheme_file_json(scheme_.description())}});
  list("group_types", scheme_.groups(),
       [&](const Group& group) { line_ += dump(names_of(attributes_, group.fixed)); });
  if (level_ == TraceLevel::full && !is_abridged_) {
    list("messages", scheme_.shape().policies(),
         [&](Policy policy) { quote(hex(database.message(policy))); });
  }
  end();
}

void Tracer::write(Micros time, std::string_view name, std::string_view actor, const Json& fields) {
  begin(time, name, actor);
  this->fields(fields);
  end();
}

void Tracer::write(Micros time, const event::Started& started) {
  begin(time, "start", *started.user);
  retrieval_fields(started.retrieval, started.user);
  field("policy", started.policy);
  route_field(started.retrieval.route);
  end();
}

void Tracer::packet_fields(const Packet& packet) {
  field("message", raw(packet.id));
  field("kind", keyword(packet.kind));
  field("user", *packet.user);
  field("server", attributes_[raw(packet.server)].name);
  replica_field(packet.server, packet.replica);
  field("retrieval", packet.retrieval);
  field("bytes", packet.bytes());
}

void Tracer::write(Micros time, const event::Moved& moved) {
  const auto& packet = moved.packet;
  const bool arrives = moved.hop == Hop::deliver;
  const bool at_server = arrives == (packet.kind == MessageKind::query);
  senders_.note(moved);
  begin(time, keyword(moved.hop), at_server ? attributes_[raw(packet.server)].name : *packet.user);
  packet_fields(packet);
  if (arrives) field("sent_us", packet.sent_at);
  if (packet.queued > Micros{}) field("queued_us", packet.queued);
  end();
}

void Tracer::write(Micros time, const event::Dropped& dropped) {
  begin(time, "drop", "network");
  packet_fields(dropped.packet);
  field("sent_us", dropped.packet.sent_at);
  field("reason", keyword(dropped.cause));
  end();
}

void Tracer::write(Micros time, const event::Served& served) {
  const auto& service = served.service;
  const auto* query = service.query.get();
  const bool full = level_ == TraceLevel::full;
  const auto user = senders_.on(served.query_id).user;
  if (query != nullptr) {
    begin(time, "query", service.server, service.replica);
    retrieval_fields(query->retrieval, user);
    const auto& values = attributes_[raw(service.server)].values;
    if (raw(query->value) < values.size()) field("value", values[raw(query->value)]);
    route_field(query->retrieval.route);
    field("row_count", query->rows.size());
    if (full) {
      list("rows", query->rows, [&](const Row& row) { line_ += dump(row_json(attributes_, row)); });
    }
    end();
  }
  begin(time, service.refusal ? "reject" : "answer", service.server, service.replica);
  retrieval_fields(query != nullptr ? query->retrieval : RetrievalId{}, user);
  if (service.refusal) {
    field("reason", keyword(*service.refusal));
  } else {
    const auto answer = service.answer();
    field("row_count", answer.row_count);
    field("payload_bytes", answer.download_bytes(chunk_bytes_));
    field("read_bytes", service.read_chunks * chunk_bytes_);
    if (full && !is_abridged_) {
      if (!answer.key.empty()) field("key", hex(answer.key));
      field("pad_series", fmt::format("{:016x}", raw(service.pads)));
    }
    if (full) {
      list("rows", std::views::iota(std::size_t{0}, answer.row_count),
           [&](std::size_t row) { quote_row(answer.row(row)); });
    }
  }
  end();
}

void Tracer::write(Micros time, const event::Lied& lied) {
  begin(time, "lie", lied.service.server, lied.service.replica);
  retrieval_fields(lied.service.query->retrieval, senders_.on(lied.query_id).user);
  list("spoilt", lied.rows, [&](std::size_t row) { line_ += fmt::format_int(row).c_str(); });
  if (level_ == TraceLevel::full) {
    const auto answer = std::get<Answer>(decode_reply(lied.sent).value().content);
    list("rows", lied.rows, [&](std::size_t row) { quote_row(answer.row(row)); });
  }
  end();
}

void Tracer::sender_fields(QueryId query_id) {
  const auto sender = senders_.on(query_id);
  retrieval_fields(sender.retrieval, sender.user);
}

void Tracer::write(Micros time, const event::Queued& queued) {
  begin(time, "queue", queued.server, queued.replica);
  sender_fields(queued.query_id);
  field("queue_length", queued.length);
  end();
}

void Tracer::write(Micros time, const event::Worked& worked) {
  begin(time, "work", worked.server, worked.replica);
  sender_fields(worked.query_id);
  field("waited_us", worked.waited);
  field("busy_us", worked.busy);
  field("queue_length", worked.queue_length);
  end();
}

void Tracer::write(Micros time, const event::Retried& retried) {
  begin(time, "retry", *retried.user);
  retrieval_fields(retried.retrieval, retried.user);
  field("server", attributes_[raw(retried.server)].name);
  replica_field(retried.server, retried.replica);
  field("attempt", retried.attempt);
  end();
}

void Tracer::write(Micros time, const event::FailedOver& failover) {
  begin(time, "failover", *failover.user);
  retrieval_fields(failover.retrieval, failover.user);
  field("abandoned", failover.abandoned);
  list("silent", members(failover.replaced),
       [&](ServerId one) { quote(attributes_[raw(one)].name); });
  route_field(failover.retrieval.route);
  end();
}

void Tracer::write(Micros time, const event::OutageChanged& outage) {
  begin(time, outage.begins ? "outage" : "restore", outage.server, outage.replica);
  field("kind", keyword(outage.kind));
  end();
}

void Tracer::write(Micros time, const event::Listening& listening) {
  begin(time, "listen", listening.server, listening.replica);
  field("port", listening.port);
  end();
}

void Tracer::write(Micros time, const event::Guessed& guessed, std::string_view observer,
                   Marking marking) {
  begin(time, "guess", observer);
  auto user = senders_.on(guessed.query_id).user;
  // An outside program's guess follows no query, and may have no probability.
  if (!user && !marking.user.empty()) user = std::make_shared<const std::string>(marking.user);
  retrieval_fields(guessed.retrieval, user);
  field("policy", guessed.guess.policy);
  key("probability");
  const bool is_given = guessed.guess.retrievals > 0 || guessed.guess.probability > 0;
  line_ += is_given ? fmt::format("{:.4f}", guessed.guess.probability) : "null";
  field("retrievals", guessed.guess.retrievals);
  if (marking.is_right) flag("is_right", *marking.is_right);
  if (marking.is_right && marking.is_of_a_crowd) flag("correct", *marking.is_right);
  if (marking.was_correct) flag("was_correct", *marking.was_correct);
  end();
}

void Tracer::write(Micros time, const event::Finished& finished, Outcome outcome) {
  begin(time, "done", *finished.user);
  retrieval_fields(finished.retrieval, finished.user);
  field("outcome", keyword(outcome));
  field("latency_us", time - finished.started_at);
  if (!finished.comes_back) field("response_us", time - finished.arrived_at);
  const auto unanswered = [](const Exchange& exchange) { return !exchange.reply; };
  list("silent", finished.exchanges | std::views::filter(unanswered),
       [&](const Exchange& exchange) { quote(attributes_[raw(exchange.server)].name); });
  end();
}

}  // namespace dapac
