#include <cstdlib>

#include "protocol/server.hpp"

using namespace dapac;

namespace {

void serve_twice(const Scheme& scheme, ServerId id, ByteView bytes) {
  const auto database = Database::random(scheme, 24, Key{});
  const Deployment deployment(scheme, database, {}, Seed{});
  ServerLog log;
  Server server(deployment, id, log);
  if (!decode_reply(server.serve(bytes).reply)) std::abort();
  const auto decoded = decode_query(bytes);
  if (!decoded) return;

  // Signed properly, the same query gets past the credential check. It has only one encoding.
  const auto& query = decoded->query;
  const auto frame =
      encode_query(query, deployment.issuers[raw(id)].issue(query.retrieval.holder, query.value));
  if (!std::ranges::equal(ByteView(frame).first(frame.size() - sizeof(Tag)),
                          decoded->signed_bytes)) {
    std::abort();
  }
  if (!decode_reply(server.serve(frame).reply)) std::abort();
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const Shape shape({2, 3, 2});
  static const std::array schemes{
      Scheme(SchemeKind::paper, shape), Scheme(SchemeKind::witnessed, shape),
      Scheme(SchemeKind::optimal, shape), Scheme(SchemeKind::sealed, shape)};
  const ByteView bytes(data, size);
  decode_reply(make_frame({bytes.begin(), bytes.end()}));
  for (const auto& scheme : schemes) {
    for (const auto id : {ServerId{0}, ServerId{1}}) serve_twice(scheme, id, bytes);
  }
  return 0;
}
