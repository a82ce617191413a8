#include "simulator/programs/row_terms.hpp"

#include <fmt/format.h>

#include "adversary/secrecy/measures/held_keys.hpp"
#include "protocol/witness.hpp"

namespace dapac {
namespace {

/// Reads the number as the specification's table of streams lays it out.
std::string stream_name(std::uint64_t stream) {
  const auto low_byte = stream % 256;
  const auto middle = (stream >> 8) % max_policies;
  if (stream >= stamp_stream({})) return fmt::format("stamp {}", stream - stamp_stream({}));
  if (stream >= gate_stream({}, {})) {
    return fmt::format("the gate for value {} of attribute {}", middle, low_byte);
  }
  if (stream < first_mask_stream) return fmt::format("pad {} of the type", low_byte);
  return fmt::format("mask {} for policy {}", ((stream - first_mask_stream) >> 32) * 256 + low_byte,
                     middle);
}

}  // namespace

std::pair<std::vector<RowTerm>, std::size_t> terms_of(const Deployment& deployment,
                                                      const ServedQuery& served, const Row& row,
                                                      std::size_t most) {
  const auto& scheme = deployment.scheme;
  const auto retrieval = served.query->retrieval;
  ServerLockKeys value_keys(deployment.common_key, retrieval);
  const auto term_of = [&](Symbol symbol) {
    if (symbol.series == Series::none) {
      const auto [message, index] = chunk_of(scheme, symbol);
      const auto chunk = deployment.database.chunk(message, index);
      return RowTerm{fmt::format("chunk {} of message {}", raw(index), raw(message)),
                     {},
                     0,
                     Bytes(chunk.begin(), chunk.end())};
    }
    RowTerm term{stream_name(symbol.number), retrieval_key(deployment.common_key, retrieval),
                 symbol.number};
    if (const auto lock = lock_of(symbol)) {
      term = {fmt::format("the lock on share {} of policy {}", lock->share, raw(lock->message)),
              lock_key(scheme.shape(), scheme.groups()[lock->group], lock->message,
                       std::bind_front(&ServerLockKeys::key_for, &value_keys)),
              lock->share};
    }
    term.bytes.resize(deployment.database.chunk_bytes());
    fill_with_stream(term.key.value(), {term.stream, 0}, term.bytes);
    return term;
  };
  const auto symbols = equation_of(scheme, served, row);
  return {transformed(std::span(symbols).first(std::min(most, symbols.size())), term_of),
          symbols.size()};
}

}  // namespace dapac
