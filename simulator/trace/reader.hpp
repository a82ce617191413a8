#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

namespace dapac {

class SavedValue;

/// Splits a stream into events, in memory that does not grow with the trace or with a line.
/// A value too long to hold, such as a large database in hex, reads as null.
class TraceReader {
 public:
  /// `on_event` may throw a `std::logic_error` to refuse an event.
  TraceReader(std::string name, std::function<void(const SavedValue&)> on_event);
  ~TraceReader();

  /// Takes any piece of the trace. Throws `InputError`.
  void feed(std::string_view bytes);
  /// The text of the event that `on_event` is being given.
  [[nodiscard]] std::string_view line() const { return line_.text; }
  /// Returns a warning if the trace was cut off. Throws `InputError` if it held no event.
  [[nodiscard]] std::optional<std::string> finish();

 private:
  struct Parser;

  void append(std::string_view piece);
  void scan(char next);
  void end_line();
  void take(const SavedValue& event);
  [[noreturn]] void fail(std::string_view cause) const;

  std::string name_;
  std::function<void(const SavedValue&)> on_event_;
  std::unique_ptr<Parser> parser_;
  std::size_t line_number_ = 1;
  bool begun_ = false;
  bool ended_ = false;

  /// Only a long line is scanned, for the values to leave out.
  struct Line {
    std::string text;
    bool is_long = false;
    std::size_t depth = 0;
    /// Where the value of the current top-level key starts.
    std::size_t value_start = 0;
    bool in_string = false;
    bool escaped = false;
    bool skipping = false;
  } line_;
};

}  // namespace dapac
