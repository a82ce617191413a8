#include <cstdlib>

#include "protocol/exchange.hpp"
#include "simulator/programs/difference.hpp"
#include "simulator/programs/line_readers.hpp"
#include "simulator/scenario/system.hpp"

using namespace dapac;

namespace {

/// Has a server take `query`, and words how `came` differs from its reply.
void explain_reply(const System& system, const Bytes& query, Bytes came) {
  const auto database = Database::random(system.scheme, 18, Key{});
  const Deployment deployment(system.scheme, database, {}, Seed{});
  auto frame = query;
  if (const auto decoded = decode_query(query)) {
    const auto& its = decoded->query;
    frame = encode_query(its, deployment.issuers[0].issue(its.retrieval.holder, its.value));
  }
  ServerLog log;
  const auto own = Server(deployment, ServerId{0}, log).serve(frame);
  // With the right ticket, the comparison gets as far as the rows.
  if (came.size() >= 10) std::copy_n(own.reply->begin() + 2, 8, came.begin() + 2);
  const auto fault =
      explain("", {system.attributes, deployment, frame, own, log, make_frame(std::move(came))});
  if (fault.deed.empty()) std::abort();
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const Shape shape({2, 2, 2});
  static const System system(numbered_attributes(shape.sizes()), {SchemeKind::paper, shape});
  static const RetrievalId retrieval{Holder{1}, Sequence{1}};
  static const auto one_row =
      encode_query({retrieval, {}, {{{ServerSet{3}}, Bits(2, 1), {{}, {}}}}}, {});
  const auto line = text_of({data, size});
  const auto attempt = [](const auto& read) {
    try {
      read();
    } catch (const std::invalid_argument&) {
      // That is how a reader refuses a line.
    }
  };
  attempt([&] { read_bare_line(line, "ready"); });
  attempt([&] { explain_reply(system, one_row, read_reply_line(line)); });
  attempt([&] {
    for (const auto& [server, frame] : read_queries_line(line, system.attributes, retrieval)) {
      explain_reply(system, frame, {});
    }
  });
  attempt([&] { read_message_line(line, retrieval, 6); });
  attempt([&] { read_guess_line(line, system.attributes, shape); });
  return 0;
}
