#pragma once

#include <map>

#include "base/bytes.hpp"
#include "protocol/attributes.hpp"

// The lines that programs write. Each reader takes any bytes, and throws `std::invalid_argument`,
// in words for the program's author, for a line that does not fit.
namespace dapac {

/// One that has nothing but this type.
void read_bare_line(std::string_view line, std::string_view type);

Bytes read_reply_line(std::string_view line);

/// It has one frame at least.
std::map<ServerId, Bytes> read_queries_line(std::string_view line, const Attributes& attributes,
                                            RetrievalId retrieval);
/// Null for no message.
Frame read_message_line(std::string_view line, RetrievalId retrieval, std::size_t message_bytes);

struct NamedPolicy {
  Holder holder{};
  Policy policy{};
  /// 0 if none is given.
  double probability = 0;
};

/// Nothing for `done`.
std::optional<NamedPolicy> read_guess_line(std::string_view line, const Attributes& attributes,
                                           const Shape& shape);

}  // namespace dapac
