#include <cstdlib>

#include "protocol/server.hpp"

using namespace dapac;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const Scheme scheme(SchemeKind::paper, Shape({2, 3, 2}));
  static const auto database = Database::random(scheme, 24, Key{});
  static const Deployment deployment(scheme, database, {}, Seed{});
  ServerLog log;
  Server server(deployment, ServerId{1}, log);
  const ByteView bytes(data, size);
  decode_reply(share({bytes.begin(), bytes.end()}));
  if (!decode_reply(server.serve(bytes).reply)) std::abort();

  const auto decoded = decode_query(bytes);
  if (!decoded) return 0;
  // Signed properly, the same query gets past the credential check. It has only one encoding.
  const auto& query = decoded->query;
  const auto frame =
      encode_query(query, deployment.issuers[1].issue(query.retrieval.holder, query.value));
  if (!std::ranges::equal(ByteView(frame).first(frame.size() - sizeof(Tag)),
                          decoded->signed_bytes)) {
    std::abort();
  }
  if (!decode_reply(server.serve(frame).reply)) std::abort();
  return 0;
}
