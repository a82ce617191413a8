#include "simulator/trace/reader.hpp"

#include <fmt/format.h>

#include <utility>

#include "base/input_error.hpp"
#include "base/text/printable.hpp"
#include "simulator/trace/saved_value.hpp"
#include "simulator/trace/tracer.hpp"

namespace dapac {
namespace {

constexpr std::size_t most_value_bytes = std::size_t{8} << 20;
constexpr std::size_t most_line_bytes = 3 * most_value_bytes;

const char* why_no_event(std::string_view line) {
  using namespace std::string_view_literals;
  for (const auto start : {"\xFF\xFE"sv, "\xFE\xFF"sv, "{\0"sv, "\0{"sv}) {
    if (line.starts_with(start)) {
      return "this trace is in UTF-16; convert it with `iconv -f UTF-16 -t UTF-8`";
    }
  }
  if (line.starts_with("\x1F\x8B")) {
    return "this trace is compressed; use `zcat FILE | dapac trace -`";
  }
  return "this line is not a JSON object; a trace comes from `dapac run --trace`";
}

}  // namespace

struct TraceReader::Parser {
  std::optional<SavedValue> event_in(std::string& text) {
    if (text.starts_with("\xEF\xBB\xBF")) text.erase(0, 3);
    if (text.capacity() < text.size() + simdjson::SIMDJSON_PADDING) {
      text.reserve(text.size() + simdjson::SIMDJSON_PADDING);
    }
    simdjson::dom::element event;
    const auto error = json.parse(text).get(event);
    if (error == simdjson::MEMALLOC) throw std::runtime_error("out of memory");
    if (error != simdjson::SUCCESS || !event.is_object()) return std::nullopt;
    std::string_view name;
    return SavedValue(event, event["event"].get(name) == simdjson::SUCCESS ? name : "");
  }

  simdjson::dom::parser json;
};

TraceReader::TraceReader(std::string name, std::function<void(const SavedValue&)> on_event)
    : name_(std::move(name)), on_event_(std::move(on_event)), parser_(std::make_unique<Parser>()) {}

TraceReader::~TraceReader() = default;

void TraceReader::fail(std::string_view cause) const {
  throw InputError(fmt::format("{}:{}: {}", printable(name_), line_number_, printable(cause)));
}

void TraceReader::feed(std::string_view bytes) {
  for (auto end = bytes.find('\n'); end != std::string_view::npos; end = bytes.find('\n')) {
    append(bytes.substr(0, end));
    end_line();
    bytes.remove_prefix(end + 1);
  }
  append(bytes);
}

void TraceReader::append(std::string_view piece) {
  if (!line_.is_long && line_.text.size() + piece.size() <= most_value_bytes) {
    line_.text += piece;
    return;
  }
  if (!std::exchange(line_.is_long, true)) {
    for (const char next : std::exchange(line_.text, {})) scan(next);
  }
  for (const char next : piece) scan(next);
}

void TraceReader::scan(char next) {
  auto& [text, is_long, depth, value_start, in_string, escaped, skipping] = line_;
  if (in_string) {
    in_string = escaped || next != '"';
    escaped = !escaped && next == '\\';
  } else if (next == '"') {
    in_string = true;
  } else if (next == '{' || next == '[') {
    ++depth;
  } else if (depth == 1 && next == ':') {
    value_start = text.size() + 1;
  } else if (next == ',' || next == '}' || next == ']') {
    if (depth == 1) {
      skipping = false;
      value_start = 0;
    }
    if (next != ',' && depth > 0) --depth;
  }
  if (skipping) return;
  text += next;
  if (value_start != 0 && text.size() - value_start > most_value_bytes) {
    text.replace(value_start, std::string::npos, "null");
    skipping = true;
  }
  if (text.size() > most_line_bytes) fail("this is not a trace: the line is too long");
}

void TraceReader::take(const SavedValue& event) {
  const auto name = event.key();
  if (!begun_ && name != "setup") {
    fail("a trace starts with a `setup` event; see `dapac run --trace`");
  }
  if (begun_ && name == "setup") fail("a second run starts here; a trace holds one");
  if (!begun_ && event["format"].json() != std::to_string(trace_format)) {
    fail(fmt::format("this trace has format {}, and this dapac reads format {}",
                     event["format"].json(), trace_format));
  }
  if (name.empty()) event["event"].refuse("is no name");
  on_event_(event);
  begun_ = true;
  ended_ = name == "end";
}

void TraceReader::end_line() {
  if (line_.text.find_first_not_of(" \t\r") != std::string::npos) {
    const auto event = parser_->event_in(line_.text);
    if (!event) fail(why_no_event(line_.text));
    try {
      take(*event);
    } catch (const std::logic_error& error) {
      fail(fmt::format("this event is damaged: {}", error.what()));
    }
  }
  line_.text.clear();
  line_ = {std::move(line_.text)};
  ++line_number_;
}

std::optional<std::string> TraceReader::finish() {
  if (!begun_ || !line_.text.starts_with('{') || parser_->event_in(line_.text)) end_line();
  if (!begun_) fail("this trace is empty");
  if (ended_ && line_.text.empty()) return std::nullopt;
  return fmt::format("{} is cut off at line {}; this is what it holds up to there", name_,
                     line_number_);
}

}  // namespace dapac
