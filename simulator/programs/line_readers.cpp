#include "simulator/programs/line_readers.hpp"

#include <fmt/format.h>

#include <boost/endian/conversion.hpp>

#include "simulator/trace/saved_value.hpp"
#include "simulator/trace/view_record.hpp"

namespace dapac {
namespace {

/// It lasts until this thread reads the next.
SavedValue parse_program_line(std::string_view line) {
  thread_local simdjson::dom::parser parser;
  simdjson::dom::element value;
  if (line.empty() || parser.parse(line.data(), line.size()).get(value) != simdjson::SUCCESS ||
      !value.is_object()) {
    throw std::invalid_argument("it is no JSON object; all else belongs on standard error");
  }
  return {value, "the line"};
}

SavedValue line_of_type(SavedValue line, std::string_view type) {
  if (line["type"].view() != type) {
    throw std::invalid_argument("its type is " + in_quotes(line["type"].view()));
  }
  return line;
}

Bytes bytes_in(const SavedValue& value) {
  auto bytes = from_hex(value.view());
  if (!bytes) value.refuse("is not hex with two digits for each byte");
  return std::move(*bytes);
}

Holder holder_in(const SavedValue& line) {
  const auto bytes = from_hex(line["holder"].view());
  if (!bytes || bytes->size() != sizeof(Holder)) line["holder"].refuse("is not 16 hex digits");
  return as<Holder>(boost::endian::load_big_u64(bytes->data()));
}

SavedValue line_about(std::string_view text, std::string_view type, RetrievalId retrieval) {
  const auto line = line_of_type(parse_program_line(text), type);
  if (holder_in(line) != retrieval.holder || line["sequence"].count() != raw(retrieval.sequence)) {
    throw std::invalid_argument(fmt::format("it must have the holder {} and the sequence {}",
                                            holder_text(retrieval.holder),
                                            raw(retrieval.sequence)));
  }
  return line;
}

}  // namespace

void read_bare_line(std::string_view line, std::string_view type) {
  line_of_type(parse_program_line(line), type);
}

Bytes read_reply_line(std::string_view line) {
  return bytes_in(line_of_type(parse_program_line(line), "reply")["frame"]);
}

std::map<ServerId, Bytes> read_queries_line(std::string_view line, const Attributes& attributes,
                                            RetrievalId retrieval) {
  const auto by_server = line_about(line, "queries", retrieval)["frames"];
  std::map<ServerId, Bytes> frames;
  for (const auto& frame : by_server.entries()) {
    const auto server = index_of(attributes, frame.key(), &Attribute::name);
    if (!server) by_server.refuse("names " + in_quotes(frame.key()) + ", which is no server");
    if (!frames.emplace(as<ServerId>(*server), bytes_in(frame)).second) {
      by_server.refuse("names " + in_quotes(frame.key()) + " twice");
    }
  }
  if (frames.empty()) by_server.refuse("is empty");
  return frames;
}

Frame read_message_line(std::string_view line, RetrievalId retrieval, std::size_t message_bytes) {
  const auto value = line_about(line, "message", retrieval)["bytes"];
  if (value.is_null()) return nullptr;
  auto bytes = bytes_in(value);
  if (bytes.size() != message_bytes) {
    throw std::invalid_argument(fmt::format("it has {}, and every message has {}",
                                            count_text(bytes.size(), "byte"), message_bytes));
  }
  return make_frame(std::move(bytes));
}

std::optional<NamedPolicy> read_guess_line(std::string_view line, const Attributes& attributes,
                                           const Shape& shape) {
  const auto guess = parse_program_line(line);
  if (guess["type"].view() == "done") return std::nullopt;
  NamedPolicy named{holder_in(line_of_type(guess, "guess"))};
  const auto values = guess["policy"].items();
  if (values.size() != attributes.size()) {
    guess["policy"].refuse("needs one value for each attribute");
  }
  for (const auto attribute : shape.servers()) {
    const auto& [name, valid] = attributes[raw(attribute)];
    const auto given = values[raw(attribute)].view();
    const auto value = index_of(valid, given);
    if (!value) {
      guess["policy"].refuse("has " + in_quotes(given) + ", which is no value of " + name);
    }
    named.policy = shape.with(named.policy, attribute, as<Value>(*value));
  }
  if (const auto probability = guess.find("probability"); probability && !probability->is_null()) {
    named.probability = probability->real();
    if (named.probability < 0 || named.probability > 1) probability->refuse("is not from 0 to 1");
  }
  return named;
}

}  // namespace dapac
