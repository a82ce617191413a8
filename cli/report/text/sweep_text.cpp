#include "cli/report/text/sweep_text.hpp"

#include <fmt/core.h>

#include "cli/report/text/phrases.hpp"

namespace dapac {
namespace {

std::string theft_text(const WorstTheft& theft) {
  return theft.one_retrieval.text() + ", " + theft.any_number.text();
}

std::string conditions_text(const Conditions& conditions) {
  std::vector<std::string> parts;
  if (!conditions.public_attributes.empty()) {
    parts.push_back("with " + listed(conditions.public_attributes) + " public");
  }
  if (conditions.has_locks) {
    parts.emplace_back(conditions.reads_all ? "on AES and HMAC, where servers read all"
                                            : "on AES and HMAC, with no server reading all");
  } else if (conditions.reads_all) {
    parts.emplace_back("where servers may read all messages");
  }
  return parts.empty() ? "inside the paper's model" : joined(parts);
}

std::string download_text(const Measurement& measured) {
  const auto& retrieval = measured.retrieval;
  return fmt::format("rate {}; downloads {}, reads {}{}", retrieval.rate.text(),
                     size_text(retrieval.download_bytes), size_text(retrieval.read_bytes),
                     measured.reader_names.empty()
                         ? ""
                         : "; all messages are read by " + listed(measured.reader_names));
}

std::string capacity_text(const Measurement& measured) {
  return fmt::format("{}, set by {}", frequency_text(measured.price->capacity.value()),
                     measured.price->busiest_server);
}

}  // namespace

std::vector<Cells> sweep_rows(std::span<const SweepPoint> points) {
  std::vector<Cells> rows{heading({"N", "K", "scheme", "rate", "gain", "equations", "keys",
                                   "upload", "randomness / L", "read", "theft"})};
  for (const auto& point : points) {
    auto& row = rows.emplace_back(Cells{std::to_string(point.n), sizes_text(point), point.scheme});
    if (!point.measured) {
      row.emplace_back(point.skipped, Tone::warning);
      continue;
    }
    const auto& measured = *point.measured;
    const auto& retrieval = measured.retrieval;
    const auto formulas = measured.formulas.value_or(Formulas{});
    const auto beside = [&](const std::string& value, const std::string& formula) {
      if (!measured.formulas) return Cell(value);
      return Cell(fmt::format("{} [{}]", value, formula),
                  value == formula ? Tone::plain : Tone::bad);
    };
    row.insert(row.end(),
               {beside(retrieval.rate.text(), formulas.rate.text()),
                measured.gain_over_naive ? measured.gain_over_naive->text() : "-",
                beside(std::to_string(retrieval.equations), std::to_string(formulas.equations)),
                measured.key_bytes > 0 ? size_text(measured.key_bytes) : "-",
                size_text(retrieval.upload_bytes),
                beside(Fraction(measured.common_randomness_bytes, measured.message_bytes).text(),
                       formulas.common_randomness.text()),
                size_text(retrieval.read_bytes),
                beside(theft_text(measured.theft), theft_text(formulas.theft))});
    if (measured.honest_leak != Fraction()) {
      row.back() = {row.back().text + "; leaks to honest users", Tone::bad};
    } else if (measured.theft.any_number == Fraction() && measured.cheater_leak != Fraction()) {
      row.back() = {row.back().text + "; leaks XORs", Tone::bad};
    }
    if (const auto& shown = measured.conditions.public_attributes; !shown.empty()) {
      row.back().text += "; public: " + joined(shown);
    }
  }
  return rows;
}

std::vector<std::string> sweep_failures(std::span<const SweepPoint> points) {
  std::vector<std::string> failures;
  for (const auto& point : points) {
    if (!point.measured) continue;
    for (const auto& mismatch : point.measured->mismatches) {
      failures.push_back(
          fmt::format("{} at N={}, K={}: {}", point.scheme, point.n, sizes_text(point), mismatch));
    }
  }
  return failures;
}

std::vector<Cells> price_rows(std::span<const SweepPoint> points) {
  std::vector<Cells> rows{
      heading({"scheme", "download", "upload", "read", "response", "capacity"})};
  for (const auto& point : points) {
    if (!point.measured || !point.measured->price) continue;
    const auto& retrieval = point.measured->retrieval;
    const auto& price = *point.measured->price;
    rows.push_back({point.scheme, size_text(retrieval.download_bytes),
                    size_text(retrieval.upload_bytes), size_text(retrieval.read_bytes),
                    duration_text(price.response),
                    price.capacity ? Cell(capacity_text(*point.measured))
                                   : Cell("unknown without `compute`", Tone::faint)});
  }
  return rows;
}

std::vector<AdviceTable> advice_tables(std::span<const SweepPoint> points, std::size_t collusion) {
  auto advice = best_safe(points, collusion);
  // The usual kinds are listed even where none is safe.
  for (const auto& usual : {Conditions{}, Conditions{.reads_all = true},
                            Conditions{.has_locks = true, .reads_all = true}}) {
    advice.try_emplace(usual);
  }
  std::vector<AdviceTable> tables;
  const auto add = [&](std::string title, const SweepPoint* Advice::*best,
                       std::string (*merit)(const Measurement&)) {
    if (collusion > 1) title += fmt::format(", against {} colluding servers", collusion);
    AdviceTable table{std::move(title), {}};
    bool has_any = best == &Advice::least_download;
    for (const auto& [conditions, of_kind] : advice) {
      const auto* point = of_kind.*best;
      has_any = has_any || point != nullptr;
      table.rows.push_back(point == nullptr
                               ? Cells{conditions_text(conditions), {"none of these", Tone::faint}}
                               : Cells{conditions_text(conditions),
                                       {point->scheme, Tone::strong},
                                       merit(*point->measured)});
    }
    if (has_any) tables.push_back(std::move(table));
  };
  add("The quickest safe scheme", &Advice::quickest,
      [](const Measurement& one) { return duration_text(one.price->response); });
  add("The safe scheme with most capacity", &Advice::most_capacity, capacity_text);
  add("The safe scheme that downloads least", &Advice::least_download, download_text);
  return tables;
}

namespace {

std::string payload_note(std::span<const SweepPoint> points) {
  const auto is_virtual = [](const SweepPoint& point) {
    return point.measured && point.measured->payload == Payload::virtual_bytes;
  };
  const auto names = transformed(points | std::views::filter(is_virtual), &SweepPoint::scheme);
  if (names.empty()) return "";
  return fmt::format(
      "To save memory, {} ran with a virtual payload: a few bytes stood for each chunk, and "
      "counted at its full length.",
      names.size() == points.size() ? "every scheme" : listed(names));
}

std::string privacy_note(std::span<const SweepPoint> points) {
  std::set<std::string> names;
  for (const auto& point : points) {
    if (point.measured && point.measured->withstands == 0) names.insert(point.scheme);
  }
  if (names.empty()) return "";
  return fmt::format(
      "Under {}, a single server learns a user's hidden attributes, so that is not safe. ",
      listed({names.begin(), names.end()}));
}

}  // namespace

std::string sweep_caveats(std::span<const SweepPoint> points) {
  return privacy_note(points) + payload_note(points);
}

void describe_sweep(Terminal& out, std::span<const SweepPoint> points) {
  out.table(sweep_rows(points));
  out.line();
  out.paragraph(sweep_key, Tone::faint);
  out.paragraph(sweep_caveats(points), Tone::warning);
  out.line();
  const auto failures = sweep_failures(points);
  for (const auto& failure : failures) out.line({{"FAIL", Tone::bad}, "  " + failure});
  if (!failures.empty()) return;
  const auto measured = static_cast<std::size_t>(std::ranges::count_if(
      points, [](const SweepPoint& point) { return point.measured.has_value(); }));
  out.line({measured > 0 ? Cell("PASS  ", Tone::good) : Cell(""),
            fmt::format("{} measured{}, {} skipped", count_text(measured, "point"),
                        std::ranges::all_of(points,
                                            [](const SweepPoint& point) {
                                              return !point.measured || point.measured->formulas;
                                            })
                            ? " and equal to the formulas"
                            : " and equal to any formulas",
                        points.size() - measured)});
}

}  // namespace dapac
