#include "trace/reader.hpp"

#include <fmt/core.h>

#include "base/input_error.hpp"
#include "base/printable.hpp"
#include "trace/tracer.hpp"

namespace dapac {
namespace {

constexpr std::size_t most_value_bytes = std::size_t{8} << 20;
constexpr std::size_t most_line_bytes = 3 * most_value_bytes;
constexpr std::size_t most_depth = 32;

}  // namespace

void TraceReader::fail(std::string_view cause) const {
  throw InputError(fmt::format("{}:{}: {}", printable(name_), line_number_, printable(cause)));
}

void TraceReader::feed(std::string_view bytes) {
  for (const char next : bytes) {
    if (next == '\n') {
      end_line();
    } else {
      scan(next);
    }
  }
}

void TraceReader::scan(char next) {
  auto& [text, depth, value_start, in_string, escaped, skipping] = line_;
  if (in_string) {
    in_string = escaped || next != '"';
    escaped = !escaped && next == '\\';
  } else if (next == '"') {
    in_string = true;
  } else if (next == '{' || next == '[') {
    if (++depth > most_depth) fail("this is not a trace: its JSON nests too deeply");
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

void TraceReader::end_line() {
  if (line_.text.find_first_not_of(" \t\r") != std::string::npos) {
    const auto event = Json::parse(line_.text, nullptr, false);
    if (!event.is_object()) {
      fail("this line is not a JSON object; a trace comes from `dapac run --trace`");
    }
    try {
      const auto name = event.value("event", "");
      if (!begun_ && name != "setup") {
        fail("a trace starts with a `setup` event; see `dapac run --trace`");
      }
      if (begun_ && name == "setup") fail("a second run starts here; a trace holds one");
      if (!begun_ && event.at("format") != trace_format) {
        fail(fmt::format("this trace has format {}, and this dapac reads format {}",
                         dump(event["format"]), trace_format));
      }
      on_event_(event);
      begun_ = true;
      ended_ = name == "end";
    } catch (const Json::exception& error) {
      const std::string_view what = error.what();
      fail(fmt::format("this event is damaged: {}", what.substr(what.find(' ') + 1)));
    } catch (const std::logic_error& error) {
      fail(fmt::format("this event is damaged: {}", error.what()));
    }
  }
  line_.text.clear();
  line_ = {std::move(line_.text)};
  ++line_number_;
}

std::optional<std::string> TraceReader::finish() {
  if (!begun_ || Json::accept(line_.text)) end_line();
  if (!begun_) fail("this trace is empty");
  if (ended_ && line_.text.empty()) return std::nullopt;
  return fmt::format("{} is cut off at line {}; this is what it holds up to there", name_,
                     line_number_);
}

}  // namespace dapac
