#include "simulator/conformance/vectors.hpp"

#include <fmt/format.h>

#include "base/json.hpp"
#include "simulator/conformance/cases.hpp"
#include "simulator/programs/row_terms.hpp"
#include "simulator/programs/system_record.hpp"
#include "simulator/runner/run.hpp"
#include "simulator/trace/network_record.hpp"
#include "simulator/trace/view_record.hpp"

namespace dapac {
namespace {

constexpr Seed vector_seed{1};
/// More than one block of AES, and no whole number of them.
constexpr std::size_t vector_chunk_bytes = 20;
constexpr std::size_t most_vector_terms = 1'000'000;

Json row_fields(const Row& row) {
  return {{"fixed", transformed(members(row.type.fixed), raw<ServerId>)},
          {"label", row.type.group},
          {"part", row.part},
          {"policy", row.type.member},
          {"coefficients", bits_text(row.coefficients)},
          {"chunks", row.chunks},
          {"shift", row.shift ? Json(*row.shift) : Json()},
          {"stamp", row.stamp ? Json(*row.stamp) : Json()}};
}

Json term_fields(const RowTerm& term) {
  Json json = {{"name", term.name}};
  if (term.key) {
    json["key"] = hex(term.key->bytes);
    json["stream"] = fmt::format("{:016x}", term.stream);
  }
  json["bytes"] = hex(term.bytes);
  return json;
}

/// Plays one case against new servers, and writes down all that happens.
class VectorWriter {
 public:
  VectorWriter(const System& system, const Deployment& deployment, const LineSink& sink)
      : system_(system), deployment_(deployment), sink_(sink) {}

  /// Returns the last move's exchanges.
  std::vector<Exchange> write(const ConformanceCase& one) && {
    Json line = {{"type", "case"}, {"name", one.name}};
    line.update(wallet_json(system_.attributes, wallet_));
    line.erase("route");
    sink_(dump(line));
    std::vector<Exchange> exchanges;
    for (const auto& move : one.history.moves) {
      for (const auto server : members(move.crashed)) sink_(dump(line_for("crash", server)));
      if (move.change) {
        write_notices(move.change->apply(scheme_.shape(), deployment_.issuers, wallet_,
                                         highest_answered(logs_, wallet_.holder)));
        continue;
      }
      exchanges = send_as_written(scheme_, move.queries, wallet_, nullptr, {}).exchanges;
      for (auto& exchange : exchanges) write_query(exchange);
    }
    return exchanges;
  }

 private:
  [[nodiscard]] Json line_for(std::string_view type, ServerId server) const {
    return {{"type", type}, {"server", system_.attributes[raw(server)].name}};
  }

  void write_notices(const ChangeNotice& notice) {
    record_everywhere(scheme_, notice, logs_);
    for (const auto server : scheme_.shape().servers()) {
      auto line = line_for("notice", server);
      line.update(notice_json(system_.attributes, notice.for_server(scheme_, server)));
      sink_(dump(line));
    }
  }

  /// Null if it claims more or fewer values than the server checks.
  [[nodiscard]] Json mac_key_of(ServerId server, const Query& query) const {
    const auto others = members(scheme_.known_to({}) - only(server));
    if (others.size() != query.shown.size()) return {};
    const auto holder = query.retrieval.holder;
    auto credential = deployment_.issuers[raw(server)].issue(holder, query.value);
    for (std::size_t at = 0; at < others.size(); ++at) {
      credential =
          both(credential, deployment_.issuers[raw(others[at])].issue(holder, query.shown[at]));
    }
    return hex(credential.key.bytes);
  }

  void write_query(Exchange& exchange) {
    const auto server = exchange.server;
    const auto served =
        Server(deployment_, server, logs_(server, exchange.replica), exchange.replica)
            .serve(*exchange.frame);
    exchange.reply = decode_reply(served.reply);
    auto line = line_for("query", server);
    if (system_.replicas.need_routes()) line["replica"] = number_of(exchange.replica);
    line["frame"] = hex(*exchange.frame);
    line["reply"] = hex(*served.reply);
    line["refusal"] = served.refusal ? Json(keyword(*served.refusal)) : Json();
    if (const auto& query = served.query) {
      line["sequence"] = query->retrieval.sequence;
      if (!query->retrieval.route.empty()) line["route"] = route_json(query->retrieval.route);
      line["values"] = query->shown;
      line["values"].insert(line["values"].begin(), query->value);
      line["mac_key"] = mac_key_of(server, *query);
      line["rows"] = transformed(query->rows, row_fields);
    }
    if (!served.refusal) {
      const auto retrieval = served.query->retrieval;
      if (!retrieval.route.empty()) {
        line["route_key"] = hex(route_key(deployment_.common_key, retrieval.route).bytes);
      }
      line["retrieval_key"] = hex(retrieval_key(deployment_.common_key, retrieval).bytes);
      const auto answer = served.answer();
      for (std::size_t at = 0; at < answer.row_count; ++at) {
        line["rows"][at]["answer"] = hex(answer.row(at));
        line["rows"][at]["terms"] =
            transformed(terms_of(deployment_, served, served.query->rows[at]).first, term_fields);
      }
    }
    sink_(dump(line));
  }

  const System& system_;
  const Scheme& scheme_ = system_.scheme;
  const Deployment& deployment_;
  const LineSink& sink_;
  Wallet wallet_ = wallet_of_cases(deployment_, vector_seed);
  ByReplica<ServerLog> logs_{system_.replicas};
};

Json signed_bundle(const Scheme& scheme) {
  const std::array<std::pair<std::string_view, std::string_view>, 2> files{
      {{"a.txt", "Hello"}, {"notes/b.txt", "Goodbye"}}};
  const Policy policy{1};
  Json json = {{"type", "files"}};
  Bytes content;
  const auto append_sized = [](Bytes& to, ByteView part) {
    to.resize(to.size() + file_header_bytes + part.size());
    std::ranges::copy(
        part, wrap_file(ByteSpan(to).last(file_header_bytes + part.size()), part.size()).begin());
  };
  for (const auto& [path, text] : files) {
    json["files"].push_back({{"path", path}, {"bytes", hex(bytes_of(text))}});
    append_sized(content, bytes_of(path));
    append_sized(content, bytes_of(text));
  }
  Bytes message;
  append_sized(message, content);
  message.resize(padded_length(scheme, message.size() + signature_bytes), 0);
  const auto owner = owner_of(vector_seed);
  owner.sign(policy, message);
  json["policy"] = policy;
  json["owner"] = hex(owner.public_key().bytes);
  json["bytes"] = hex(message);
  return json;
}

}  // namespace

bool is_too_large_for_vectors(const Scheme& scheme) {
  return scheme.shape().policy_count() * scheme.chunk_count() + scheme.total_load().most_terms >
         most_vector_terms;
}

void write_vectors(const System& system, const LineSink& sink) {
  const auto& scheme = system.scheme;
  const auto database = Database::random(scheme, vector_chunk_bytes * scheme.chunk_count(),
                                         seeded_key(vector_seed, "messages"));
  const Deployment deployment(scheme, database, {}, vector_seed, system.replicas);
  auto first = system_json("system", system, database.message_bytes());
  first["keys"] = keys_json(system.attributes, deployment, scheme.shape().all());
  first["messages"] = transformed(scheme.shape().policies(),
                                  [&](Policy policy) { return hex(database.message(policy)); });
  sink(dump(first));

  const auto honest = honest_case(system, vector_seed);
  const auto exchanges = VectorWriter(system, deployment, sink).write(honest);
  const auto message = decode_message(scheme, honest.history.users[0], exchanges).value();
  sink(dump({{"type", "message"}, {"bytes", hex(message)}}));
  for (const auto& one : rule_cases(system, deployment, vector_seed)) {
    VectorWriter(system, deployment, sink).write(one);
  }
  sink(dump(signed_bundle(scheme)));
}

}  // namespace dapac
