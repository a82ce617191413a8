#pragma once

#include <optional>

#include "protocol/credential.hpp"
#include "protocol/messages.hpp"
#include "protocol/replicas.hpp"

// The wire format, which docs/specification.md lays out. Decoders accept any bytes.
namespace dapac {

constexpr std::uint8_t wire_version = 1;

/// What a route adds to a query.
inline std::size_t route_bytes(const Route& route) {
  return route.empty() ? 0 : 3 + route.numbers().size();
}

Bytes encode_query(const Query& query, const Credential& credential);

/// Puts a header and zeros before a query, so that all of up to `length` bytes come out equally
/// long. The zeros are outside the MAC, so a server takes every padding of a query for that one
/// query.
Bytes pad_query(ByteView frame, std::size_t length);
bool is_padded(ByteView frame);

struct SignedQuery {
  Query query;
  ByteView signed_bytes;
  Tag tag;
};

std::optional<SignedQuery> decode_query(ByteView frame);
Ticket ticket_of(ByteView query_frame);

/// An answer's frame, with a key unless that is empty. The server fills in its last `rows` ×
/// `row_bytes` bytes.
Bytes start_answer(Ticket ticket, std::size_t rows, std::size_t row_bytes, ByteView key = {});
Bytes encode_refusal(Ticket ticket, Refusal refusal);
std::optional<Reply> decode_reply(const Frame& frame);

/// The longest frames that a system needs, with room for the rows that an attack adds.
struct FrameLimits {
  std::size_t query_bytes = 0;
  std::size_t reply_bytes = 0;
};

FrameLimits frame_limits(const Scheme& scheme, std::size_t chunk_bytes);

}  // namespace dapac
