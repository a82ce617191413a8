#include "simulator/programs/difference.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "base/xor_fold.hpp"
#include "simulator/programs/row_terms.hpp"
#include "simulator/trace/view_record.hpp"

namespace dapac {
namespace {

constexpr std::size_t most_listed_rows = 8;
constexpr std::size_t most_explained_terms = 12;
constexpr std::size_t most_listed_numbers = 48;
constexpr std::size_t compared_bytes = 16;
constexpr std::size_t listed_frame_bytes = 96;

std::string hex_start(ByteView bytes, std::size_t most) {
  return hex(bytes.first(std::min(bytes.size(), most))) + (bytes.size() > most ? "…" : "");
}

std::string row_words(const Attributes& attributes, const Shape& shape, const Row& row) {
  if (row.stamp && row == Row::for_stamp(*row.stamp)) {
    return fmt::format("stamp {}", raw(*row.stamp));
  }
  std::vector parts{
      contains(shape.all(), row.type.fixed) && raw(row.type.member) < shape.policy_count()
          ? fmt::format("type {} by policy {}",
                        values_text(attributes, row.type.fixed, row.type.member),
                        raw(row.type.member))
          : fmt::format("fixed {:#b}, policy {}", raw(row.type.fixed), raw(row.type.member))};
  const auto add_list = [&](std::string_view name, const std::string& list) {
    if (list.empty()) return;
    parts.push_back(fmt::format("{} {}{}", name, list.substr(0, most_listed_numbers),
                                list.size() > most_listed_numbers ? "…" : ""));
  };
  if (row.type.group != GroupName::none) add_list("label", std::to_string(raw(row.type.group)));
  if (row.part != Part{}) add_list("part", std::to_string(raw(row.part)));
  add_list("coefficients", bits_text(row.coefficients));
  add_list("chunk numbers",
           fmt::format("{}", fmt::join(transformed(row.chunks, raw<ChunkIndex>), " ")));
  if (row.shift) add_list("shift", std::to_string(raw(*row.shift)));
  if (row.stamp) add_list("stamp", std::to_string(raw(*row.stamp)));
  return joined(parts);
}

std::string reply_words(const Frame& frame) {
  const auto reply = decode_reply(frame);
  if (!reply) return "bytes that are no reply";
  if (const auto* refusal = std::get_if<Refusal>(&reply->content)) {
    return fmt::format("the refusal {}", keyword(*refusal));
  }
  const auto& answer = std::get<Answer>(reply->content);
  return fmt::format(
      "an answer with {}{}{}", answer.key.empty() ? "" : "a key and ",
      count_text(answer.row_count, "row"),
      answer.row_count == 0 ? "" : " of " + count_text(answer.row(0).size(), "byte"));
}

class DifferenceTeller {
 public:
  DifferenceTeller(std::string part, const ReplyDifference& difference)
      : found_(difference), fault_{ProgramFault::Kind::difference, std::move(part), {}} {}

  ProgramFault tell() && {
    const auto expected = reply_words(own_.reply);
    const auto came = reply_words(found_.came);
    fault_.deed = fmt::format("sent {}, where the specification has {}", came, expected);
    fault_.details = {{"query", query_lines()},
                      {"frame", {hex_start(found_.query_frame, listed_frame_bytes)}},
                      {"expected", {expected + ": " + hex_start(*own_.reply, 2 * compared_bytes)}},
                      {"why", reasons()},
                      {"came", {came + ": " + hex_start(*found_.came, 2 * compared_bytes)}}};
    if (came == expected) tell_content(decode_reply(found_.came).value());
    return std::move(fault_);
  }

 private:
  [[nodiscard]] std::vector<std::string> query_lines() const {
    if (!own_.query) return {count_text(found_.query_frame.size(), "byte") + " that are no query"};
    const auto& [retrieval, value, rows, shown] = *own_.query;
    const auto& values = found_.attributes[raw(own_.server)].values;
    std::vector lines{fmt::format(
        "{}holder {}, sequence number {}, claiming {}{}, with {}",
        is_padded(found_.query_frame) ? "padded; " : "", holder_text(retrieval.holder),
        raw(retrieval.sequence),
        raw(value) < values.size() ? "the value " + values[raw(value)] : "a value that is none",
        shown.empty() ? "" : " and " + count_text(shown.size(), "public value"),
        count_text(rows.size(), "row"))};
    if (!retrieval.route.empty()) {
      lines.push_back(fmt::format("on the route {}", fmt::join(retrieval.route.numbers(), ", ")));
    }
    for (std::size_t at = 0; at < std::min(rows.size(), most_listed_rows); ++at) {
      lines.push_back(row_line(at));
    }
    if (rows.size() > most_listed_rows) lines.emplace_back("and so on");
    return lines;
  }

  [[nodiscard]] std::string row_line(std::size_t at) const {
    return fmt::format(
        "row {}: {}", at + 1,
        row_words(found_.attributes, found_.deployment.scheme.shape(), own_.query->rows[at]));
  }

  [[nodiscard]] std::vector<std::string> reasons() const {
    if (!own_.query) return {"the frame cannot be decoded"};
    if (!own_.refusal) return {"the query passes every check"};
    std::vector lines{std::string(refusal_cause(*own_.refusal))};
    const auto retrieval = own_.query->retrieval;
    if (own_.refusal == Refusal::retrieval_reused) {
      const auto& log = found_.log;
      lines[0] = was_closed(log.closed, retrieval)
                     ? fmt::format("a notice closed the holder's numbers up to {}",
                                   raw(log.closed.at(retrieval.holder)))
                     : fmt::format("the holder's last query is another, and has the number {}",
                                   raw(log.answered.at(retrieval.holder).sequence));
    }
    if (found_.has_crashed &&
        (own_.refusal == Refusal::retrieval_reused || own_.refusal == Refusal::revoked)) {
      lines.emplace_back("the server has crashed in this run, and its record must survive that");
    }
    return lines;
  }

  /// For a reply of the right kind and size.
  void tell_content(const Reply& came) {
    if (came.ticket != ticket_of(found_.query_frame)) {
      fault_.deed = "sent a reply whose ticket is not the last 8 bytes of the query";
      return;
    }
    const auto* answer = std::get_if<Answer>(&came.content);
    if (answer == nullptr) return;
    const auto own = own_.answer();
    if (!std::ranges::equal(answer->key, own.key)) {
      fault_.deed = "sent another key than the value key for the claimed value";
      fault_.details.push_back(
          {"key", {"expected " + hex(own.key), "came     " + hex(answer->key)}});
      return;
    }
    for (std::size_t row = 0; row < own.row_count; ++row) {
      if (!std::ranges::equal(own.row(row), answer->row(row))) {
        return tell_row(row, own.row(row), answer->row(row));
      }
    }
  }

  void tell_row(std::size_t row, ByteView expected, ByteView came) {
    const auto offset =
        static_cast<std::size_t>(std::ranges::mismatch(expected, came).in1 - expected.begin());
    fault_.deed =
        fmt::format("answered row {} with other bytes than the specification has", row + 1);
    std::vector lines{row_line(row),
                      fmt::format("expected {} from offset {}",
                                  hex_start(expected.subspan(offset), compared_bytes), offset),
                      "came     " + hex_start(came.subspan(offset), compared_bytes)};
    Bytes gap(expected.begin(), expected.end());
    xor_onto(gap, came);
    const auto [terms, count] =
        terms_of(found_.deployment, own_, own_.query->rows[row], most_explained_terms);
    lines.push_back(
        fmt::format("it is the XOR of {}, numbered from 0:", count_text(count, "term")));
    for (const auto& term : terms) {
      lines.push_back(fmt::format("  {}{}{}", term.name,
                                  term.key ? fmt::format(", stream {:016x}", term.stream) : "",
                                  term.bytes == gap ? "; just this one is missing" : ""));
    }
    if (count > terms.size()) lines.emplace_back("  and so on");
    fault_.details.push_back({"row", std::move(lines)});
  }

  const ReplyDifference& found_;
  const ServedQuery& own_ = found_.expected;
  ProgramFault fault_;
};

}  // namespace

ProgramFault explain(std::string part, const ReplyDifference& difference) {
  return DifferenceTeller(std::move(part), difference).tell();
}

}  // namespace dapac
