#include "protocol/wire.hpp"

#include <algorithm>
#include <boost/endian/conversion.hpp>
#include <boost/iterator/function_output_iterator.hpp>
#include <limits>

namespace dapac {
namespace {

enum class FrameKind : std::uint8_t {
  query = 1,
  answer = 2,
  refusal = 3,
  query_with_public = 4,
  query_with_shifts = 5,
  answer_with_key = 6,
  padded_query = 7,
  routed_query = 8
};

constexpr std::size_t most_header_bytes = 32;
constexpr std::size_t most_row_header_bytes = 30;
constexpr std::size_t least_row_bytes = 4;
constexpr std::size_t most_index_bytes = 3;
constexpr std::size_t most_value_bytes = 5;
constexpr std::size_t most_shift_bytes = 10;
/// A row names its group above the bits of its attributes.
constexpr int group_shift = 32;
constexpr int part_shift = 48;
constexpr std::uint64_t most_type_head = (std::uint64_t{1} << 60) - 1;
constexpr std::uint8_t more_follows = 0x80;

/// Such a list, which is the usual kind, is copied in one sweep.
template <class T>
bool are_one_byte_each(std::span<const T> numbers) {
  std::uint32_t any = 0;
  for (const auto number : numbers) any |= static_cast<std::uint32_t>(number);
  return any < more_follows;
}

/// Writes into a frame that is allocated once, at a size that the caller knows is enough.
class WireWriter {
 public:
  WireWriter(FrameKind kind, std::uint64_t subject, std::size_t most_bytes, const Route& route = {})
      : frame_(most_header_bytes + route_bytes(route) + most_bytes), next_(frame_.data()) {
    if (!route.empty()) {
      number(wire_version);
      number(raw(FrameKind::routed_query));
      number(route.numbers().size());
      for (const auto replica : route.numbers()) number(replica);
    }
    number(wire_version);
    number(raw(kind));
    boost::endian::store_little_u64(skip(8), subject);
  }

  void number(std::uint64_t value) {
    for (; value >= more_follows; value >>= 7) {
      *next_++ = static_cast<std::uint8_t>(value | more_follows);
    }
    *next_++ = static_cast<std::uint8_t>(value);
  }

  /// 0 for none, and else one more than the id.
  template <Id T>
  void optional_id(std::optional<T> id) {
    number(id ? raw(*id) + 1 : 0);
  }

  template <Id T>
  void ids(std::span<const T> list) {
    if (are_one_byte_each(list)) {
      std::ranges::transform(list, skip(list.size()),
                             [](T one) { return static_cast<std::uint8_t>(one); });
    } else {
      for (const auto one : list) number(raw(one));
    }
  }

  void bits(const Bits& bits) {
    number(bits.size());
    auto left = (bits.size() + 7) / 8;
    boost::to_block_range(bits, boost::make_function_output_iterator([&](std::uint64_t word) {
                            for (int byte = 0; byte < 8 && left > 0; ++byte, --left, word >>= 8) {
                              *next_++ = static_cast<std::uint8_t>(word);
                            }
                          }));
  }

  std::uint8_t* skip(std::size_t bytes) { return std::exchange(next_, next_ + bytes); }
  [[nodiscard]] ByteView written() const { return {frame_.data(), next_}; }

  Bytes finish() && {
    frame_.resize(written().size());
    return std::move(frame_);
  }

 private:
  Bytes frame_;
  std::uint8_t* next_;
};

FrameKind kind_of(const Query& query) {
  if (std::ranges::any_of(query.rows, [](const Row& row) { return row.shift || row.stamp; })) {
    return FrameKind::query_with_shifts;
  }
  return query.shown.empty() ? FrameKind::query : FrameKind::query_with_public;
}

/// Reads zeros once the bytes prove unsound, so that callers check once, at the end.
class WireReader {
 public:
  explicit WireReader(ByteView frame) : rest_(frame) { require(number() == wire_version); }

  std::uint64_t number(std::uint64_t most = std::numeric_limits<std::uint64_t>::max()) {
    std::uint64_t value = 0;
    for (unsigned shift = 0; shift < 64 && !rest_.empty(); shift += 7) {
      const std::uint64_t byte = rest_.front();
      rest_ = rest_.subspan(1);
      value |= (byte % more_follows) << shift;
      if (byte >= more_follows) continue;
      // A last byte of zero is padding, and one that loses bits in the shift is past 64 bits.
      const bool shortest = shift == 0 || (byte != 0 && value >> shift == byte);
      return require(shortest && value <= most) ? value : 0;
    }
    require(false);
    return 0;
  }

  template <Id T>
  T id() {
    return as<T>(number(std::numeric_limits<std::underlying_type_t<T>>::max()));
  }

  template <Id T>
  std::optional<T> optional_id() {
    const auto read =
        number(std::uint64_t{std::numeric_limits<std::underlying_type_t<T>>::max()} + 1);
    return read == 0 ? std::nullopt : std::optional(as<T>(read - 1));
  }

  template <Id T>
  void ids(std::span<T> list) {
    if (list.size() <= left() && are_one_byte_each(rest_.first(list.size()))) {
      std::ranges::transform(take(list.size()), list.begin(),
                             [](std::uint8_t byte) { return as<T>(byte); });
    } else {
      for (auto& one : list) one = id<T>();
    }
  }

  Route route() {
    Route route;
    for (const auto server : each<ServerId>(number(max_attributes))) {
      const auto replica = number(max_replicas);
      if (require(replica > 0)) route.set(server, as<Replica>(replica - 1));
    }
    require(!route.empty());
    return route;
  }

  std::uint64_t word() {
    const auto bytes = take(8);
    return bytes.empty() ? 0 : boost::endian::load_little_u64(bytes.data());
  }

  Bits bits() {
    const auto count = number(8 * left());
    const auto bytes = take((count + 7) / 8);
    Bits bits;
    bits.reserve(count);
    for (std::size_t at = 0; at < bytes.size(); at += 8) {
      std::array<std::uint8_t, 8> word{};
      std::copy_n(&bytes[at], std::min(word.size(), bytes.size() - at), word.begin());
      bits.append(boost::endian::load_little_u64(word.data()));
    }
    // The spare bits of the last byte must be zero, so that a row has only one encoding.
    require(count == 0 || bits.find_next(count - 1) == Bits::npos);
    bits.resize(count);
    return bits;
  }

  ByteView take(std::size_t bytes) {
    if (!require(bytes <= left())) return {};
    return std::exchange(rest_, rest_.subspan(bytes)).first(bytes);
  }

  bool require(bool holds) {
    if (!holds) {
      sound_ = false;
      rest_ = {};
    }
    return holds;
  }

  [[nodiscard]] std::size_t left() const { return rest_.size(); }
  [[nodiscard]] bool ended_soundly() const { return sound_ && rest_.empty(); }

 private:
  ByteView rest_;
  bool sound_ = true;
};

std::size_t most_row_bytes(std::size_t coefficients, std::size_t indices) {
  return most_row_header_bytes + (coefficients + 7) / 8 + most_index_bytes * indices;
}

}  // namespace

Bytes encode_query(const Query& query, const Credential& credential) {
  auto most_bytes = sizeof(Tag) + most_header_bytes + most_value_bytes * query.shown.size();
  for (const auto& row : query.rows) {
    most_bytes += most_row_bytes(row.coefficients.size(), row.chunks.size()) + most_shift_bytes;
  }
  const auto kind = kind_of(query);
  WireWriter out(kind, raw(query.retrieval.holder), most_bytes, query.retrieval.route);
  out.number(raw(query.retrieval.sequence));
  out.number(raw(query.value));
  if (kind != FrameKind::query) out.number(query.shown.size());
  for (const auto value : query.shown) out.number(raw(value));
  out.number(query.rows.size());
  for (const auto& row : query.rows) {
    out.number(raw(row.type.fixed) | raw(row.type.group) << group_shift |
               raw(row.part) << part_shift);
    out.number(raw(row.type.member));
    out.bits(row.coefficients);
    out.number(row.chunks.size());
    out.ids(std::span(row.chunks));
    if (kind != FrameKind::query_with_shifts) continue;
    out.optional_id(row.shift);
    out.optional_id(row.stamp);
  }
  const auto tag = authenticate(credential.key, out.written());
  std::ranges::copy(tag.bytes, out.skip(tag.bytes.size()));
  return std::move(out).finish();
}

Bytes pad_query(ByteView frame, std::size_t length) {
  Bytes padded{wire_version, static_cast<std::uint8_t>(FrameKind::padded_query)};
  padded.resize(padded.size() + length - std::min(length, frame.size()), 0);
  padded.insert(padded.end(), frame.begin(), frame.end());
  return padded;
}

bool is_padded(ByteView frame) {
  return frame.size() > 2 && frame[0] == wire_version && frame[1] == raw(FrameKind::padded_query);
}

std::optional<SignedQuery> decode_query(ByteView frame) {
  if (is_padded(frame)) {
    const auto is_padding = [](std::uint8_t byte) { return byte == 0; };
    frame = {std::find_if_not(frame.begin() + 2, frame.end(), is_padding), frame.end()};
  }
  if (frame.size() < sizeof(Tag)) return std::nullopt;
  SignedQuery decoded{{}, frame.first(frame.size() - sizeof(Tag)), {}};
  std::ranges::copy(frame.last(sizeof(Tag)), decoded.tag.bytes.begin());
  auto& query = decoded.query;
  WireReader in(decoded.signed_bytes);
  auto kind = in.id<FrameKind>();
  if (kind == FrameKind::routed_query) {
    query.retrieval.route = in.route();
    in.require(in.number() == wire_version);
    kind = in.id<FrameKind>();
  }
  query.retrieval.holder = as<Holder>(in.word());
  query.retrieval.sequence = in.id<Sequence>();
  query.value = in.id<Value>();
  if (kind != FrameKind::query) {
    query.shown.resize(in.number(max_attributes));
    for (auto& value : query.shown) value = in.id<Value>();
  }
  // Each count is limited by the bytes that are left, so a short frame cannot ask for much memory.
  query.rows.resize(in.number(in.left() / least_row_bytes));
  for (auto& row : query.rows) {
    const auto head = in.number(most_type_head);
    row.type.fixed = as<ServerSet>(head % (std::uint64_t{1} << group_shift));
    row.type.group = as<GroupName>(head >> group_shift);
    row.part = as<Part>(head >> part_shift);
    row.type.member = in.id<Policy>();
    row.coefficients = in.bits();
    row.chunks.resize(in.number(in.left()));
    in.ids(std::span(row.chunks));
    if (kind != FrameKind::query_with_shifts) continue;
    row.shift = in.optional_id<Shift>();
    row.stamp = in.optional_id<Stamp>();
  }
  // Comparing the kinds refuses both an unknown one and a second encoding of the same query.
  if (!in.ended_soundly() || kind != kind_of(query)) return std::nullopt;
  return decoded;
}

Ticket ticket_of(ByteView query_frame) {
  if (query_frame.size() < sizeof(Ticket)) return {};
  return as<Ticket>(boost::endian::load_little_u64(query_frame.last(sizeof(Ticket)).data()));
}

Bytes start_answer(Ticket ticket, std::size_t rows, std::size_t row_bytes, ByteView key) {
  WireWriter out(key.empty() ? FrameKind::answer : FrameKind::answer_with_key, raw(ticket),
                 key.size() + rows * row_bytes);
  std::ranges::copy(key, out.skip(key.size()));
  out.number(rows);
  out.skip(rows * row_bytes);
  return std::move(out).finish();
}

Bytes encode_refusal(Ticket ticket, Refusal refusal) {
  WireWriter out(FrameKind::refusal, raw(ticket), 0);
  out.number(raw(refusal));
  return std::move(out).finish();
}

std::optional<Reply> decode_reply(const Frame& frame) {
  WireReader in(*frame);
  const auto kind = in.id<FrameKind>();
  Reply reply{as<Ticket>(in.word()), {}};
  if (kind == FrameKind::refusal) {
    reply.content = as<Refusal>(in.number(keywords(Refusal{}).size() - 1));
  } else {
    const auto key = in.take(kind == FrameKind::answer_with_key ? sizeof(Key) : 0);
    const auto rows = in.number();
    const auto payload = in.take(in.left());
    in.require((kind == FrameKind::answer || !key.empty()) && rows <= payload.size() &&
               (rows == 0 ? payload.empty() : payload.size() % rows == 0));
    reply.content = Answer{frame, payload, rows, key};
  }
  if (!in.ended_soundly()) return std::nullopt;
  return reply;
}

FrameLimits frame_limits(const Scheme& scheme, std::size_t chunk_bytes) {
  FrameLimits limits;
  const std::size_t index_bytes = scheme.chunk_count() < more_follows ? 1 : 2;
  for (const auto server : scheme.shape().servers()) {
    const auto load = scheme.load(server);
    // There is room for half as much again, and at least for one more row in each group.
    Scheme::Load spare;
    for (const auto& group : scheme.groups()) {
      if (!contains(group.server_set, server)) continue;
      spare = {spare.rows + group.part_count(),
               spare.coefficients + group.part_count() * group.coefficient_count};
    }
    const auto rows = load.rows + std::max(load.rows / 2, spare.rows);
    const auto coefficients =
        load.coefficients + std::max(load.coefficients / 2, spare.coefficients);
    const auto query_bytes =
        most_header_bytes + sizeof(Tag) + coefficients / 8 +
        most_value_bytes * members(scheme.known_to({})).size() +
        rows * (most_row_bytes(1, 0) + (scheme.witnessed() ? most_shift_bytes : 0)) +
        (scheme.users_pick_chunks() ? coefficients * index_bytes : 0);
    limits.query_bytes = std::max(limits.query_bytes, query_bytes);
    limits.reply_bytes = std::max(limits.reply_bytes, most_header_bytes + rows * chunk_bytes +
                                                          (scheme.has_locks() ? sizeof(Key) : 0));
  }
  return limits;
}

}  // namespace dapac
