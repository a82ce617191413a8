#include "cli/report/text/sweep_text.hpp"

#include <fmt/format.h>

#include "cli/report/text/phrases.hpp"
#include "simulator/sweep/advice.hpp"

namespace dapac {
namespace {

std::string theft_text(const WorstTheft& theft) {
  return theft.one_retrieval.text() + ", " + theft.any_number.text();
}

std::string download_text(const SweepPoint& point) {
  const auto& readers = point.calculated->reader_names;
  return fmt::format("rate {}; downloads {}, reads {}{}", point.rate().text(),
                     amount_text(point.download_bytes()),
                     amount_text(point.calculated->read_bytes_mean),
                     readers.empty() ? "" : "; all messages are read by " + listed(readers));
}

std::string capacity_text(const SweepPoint& point) {
  const auto& price = point.measured->price;
  return fmt::format(
      "{}, set by {}{}", frequency_text(price->capacity.value()), price->busiest_server,
      price->its_replicas > 1 ? fmt::format(" with its {} replicas all up", price->its_replicas)
                              : "");
}

Cells measured_cells(const SweepPoint& point) {
  const auto& measured = *point.measured;
  const auto& calculated = *point.calculated;
  const auto& retrieval = measured.retrieval;
  const auto& formulas = calculated.formulas;
  const auto beside = [&](const std::string& value, const std::string& formula) {
    if (calculated.is_of_a_file) return Cell(value);
    return Cell(fmt::format("{} [{}]", value, formula), value == formula ? Tone::plain : Tone::bad);
  };
  return {beside(retrieval.rate.text(), formulas.rate.text()),
          point.gain_over_naive ? point.gain_over_naive->text() : "-",
          beside(std::to_string(retrieval.equations), std::to_string(formulas.equations)),
          measured.key_bytes > 0 ? size_text(measured.key_bytes) : "-",
          size_text(retrieval.upload_bytes),
          beside(Fraction(measured.common_randomness_bytes, measured.message_bytes).text(),
                 formulas.common_randomness.text()),
          amount_text(calculated.read_bytes_mean),
          beside(theft_text(measured.theft), theft_text(formulas.theft))};
}

Cells calculated_cells(const SweepPoint& point) {
  const auto& calculated = *point.calculated;
  const auto& formulas = calculated.formulas;
  const bool is_a_bound = calculated.is_of_a_file && formulas.theft.one_retrieval != Fraction();
  return {formulas.rate.text(),
          point.gain_over_naive ? point.gain_over_naive->text() : "-",
          std::to_string(formulas.equations),
          calculated.key_bytes > 0 ? size_text(calculated.key_bytes) : "-",
          count_text(calculated.upload_bits, "bit"),
          formulas.common_randomness.text(),
          amount_text(calculated.read_bytes_mean),
          (is_a_bound ? "at most " : "") + theft_text(formulas.theft)};
}

/// What the last cell must say beyond the theft.
void add_remarks(const SweepPoint& point, Cell& last) {
  const auto theft = point.measured ? point.measured->theft : point.calculated->formulas.theft;
  if (point.measured && point.measured->honest_leak != Fraction()) {
    last = {last.text + "; leaks to honest users", Tone::bad};
  } else if (theft.any_number == Fraction() && point.leaks()) {
    last = {last.text + "; leaks XORs", Tone::bad};
  }
  if (const auto& shown = point.calculated->conditions.public_attributes; !shown.empty()) {
    last.text += "; public: " + joined(shown);
  }
}

}  // namespace

std::string amount_text(double bytes) {
  // No machine has that much, and `size_text` takes whole bytes.
  constexpr double most_bytes = 1e18;
  return bytes < most_bytes ? size_text(static_cast<std::uint64_t>(std::llround(bytes)))
                            : fmt::format("{:.2e} B", bytes);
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

std::string withstands_text(const SweepPoint& point) {
  if (!point.calculated) return std::to_string(point.collusion);
  return std::to_string(point.calculated->withstands) +
         (point.withstands_too_few() ? fmt::format(" < {}", point.asked_collusion) : "");
}

bool is_calculated_only(std::span<const SweepPoint> points) {
  return std::ranges::any_of(points, &SweepPoint::formulas_only);
}

std::string sweep_key(std::span<const SweepPoint> points) {
  return std::string(
             is_calculated_only(points)
                 ? "Each figure is calculated, and nothing was run. Upload leaves out framing. "
                 : "Each figure is measured, with its formula's value in brackets. Only the mean "
                   "read is calculated, and checked against the run. ") +
         "T is how many colluding servers a scheme withstands. L is one message. Gain is the "
         "rate over naive's. Keys are downloaded too, and the rate leaves them out. Randomness is "
         "what the servers hold for a retrieval. Theft is the most of one foreign message that a "
         "cheater gets in one retrieval, then in any number; an XOR of its chunks counts, as it "
         "does not in a run's `stolen`.";
}

std::vector<Cells> sweep_rows(std::span<const SweepPoint> points) {
  std::vector<Cells> rows{heading({"N", "K", "scheme", "T", "rate", "gain", "equations", "keys",
                                   "upload", "randomness / L", "mean read", "theft"})};
  for (const auto& point : points) {
    const bool falls_short = point.calculated && point.withstands_too_few();
    auto& row =
        rows.emplace_back(Cells{std::to_string(point.n),
                                sizes_text(point),
                                point.scheme,
                                {withstands_text(point), falls_short ? Tone::bad : Tone::plain}});
    if (!point.skipped.empty()) {
      row.emplace_back(
          point.skipped +
              (point.calculated ? "; its calculated rate is " + point.rate().text() : ""),
          Tone::warning);
      continue;
    }
    std::ranges::copy(point.measured ? measured_cells(point) : calculated_cells(point),
                      std::back_inserter(row));
    add_remarks(point, row.back());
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
      heading({"scheme", "T", "download", "upload", "mean read", "response", "capacity"})};
  for (const auto& point : points) {
    if (!point.measured || !point.measured->price) continue;
    const auto& retrieval = point.measured->retrieval;
    const auto& price = *point.measured->price;
    rows.push_back({point.scheme, withstands_text(point), size_text(retrieval.download_bytes),
                    size_text(retrieval.upload_bytes),
                    amount_text(point.calculated->read_bytes_mean), duration_text(price.response),
                    price.capacity ? Cell(capacity_text(point))
                                   : Cell("unknown without `compute`", Tone::faint)});
  }
  return rows;
}

std::vector<AdviceTable> advice_tables(std::span<const SweepPoint> points) {
  const auto collusion = points.front().asked_collusion;
  auto advice = best_safe(points);
  // The usual kinds are listed even where none is safe.
  for (const auto& usual : {Conditions{}, Conditions{.reads_all = true},
                            Conditions{.has_locks = true, .reads_all = true}}) {
    advice.try_emplace(usual);
  }
  std::vector<AdviceTable> tables;
  const auto add = [&](std::string title, const SweepPoint* Advice::*best,
                       std::string (*merit)(const SweepPoint&)) {
    if (collusion > 1) title += fmt::format(", against {} colluding servers", collusion);
    AdviceTable table{std::move(title), {}};
    bool has_any = best == &Advice::least_download;
    for (const auto& [conditions, of_kind] : advice) {
      const auto* point = of_kind.*best;
      has_any = has_any || point != nullptr;
      table.rows.push_back(
          point == nullptr
              ? Cells{conditions_text(conditions), {"none of these", Tone::faint}}
              : Cells{conditions_text(conditions), {point->scheme, Tone::strong}, merit(*point)});
    }
    if (has_any) tables.push_back(std::move(table));
  };
  add("The quickest safe scheme", &Advice::quickest,
      [](const SweepPoint& one) { return duration_text(one.measured->price->response); });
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
    if (point.calculated && point.calculated->withstands == 0) names.insert(point.scheme);
  }
  if (names.empty()) return "";
  return fmt::format(
      "Under {}, a single server learns a user's hidden attributes, so that is not safe. ",
      listed({names.begin(), names.end()}));
}

std::string collusion_note(std::span<const SweepPoint> points) {
  const auto falls_short = [](const SweepPoint& point) {
    return point.calculated && point.withstands_too_few();
  };
  return std::ranges::any_of(points, falls_short) ? "Where T has a <, the scheme withstands fewer "
                                                    "colluding servers than were asked for. "
                                                  : "";
}

}  // namespace

std::string sweep_caveats(std::span<const SweepPoint> points) {
  return privacy_note(points) + collusion_note(points) + payload_note(points);
}

std::vector<Cells> better_design_rows(std::span<const SweepPoint> points) {
  std::vector<Cells> rows;
  for (const auto comparison : comparisons_in(points)) {
    const auto better = better_design(comparison);
    if (!better) continue;
    if (rows.empty()) rows.push_back(heading({"N", "K", "T", "designed", "the best of these"}));
    const auto& beaten = *better->beaten;
    rows.push_back({std::to_string(beaten.n),
                    sizes_text(beaten),
                    std::to_string(beaten.asked_collusion),
                    {better->rate.str(), Tone::strong},
                    fmt::format("{}, by {}", beaten.rate().text(), beaten.scheme)});
  }
  return rows;
}

void describe_sweep(Terminal& out, std::span<const SweepPoint> points) {
  out.table(sweep_rows(points));
  out.line();
  out.paragraph(sweep_key(points), Tone::faint);
  out.paragraph(sweep_caveats(points), Tone::warning);
  out.line();
  const auto failures = sweep_failures(points);
  for (const auto& failure : failures) out.line({{"FAIL", Tone::bad}, "  " + failure});
  if (!failures.empty()) return;
  const auto done = static_cast<std::size_t>(std::ranges::count(points, "", &SweepPoint::skipped));
  const auto skipped = points.size() - done;
  if (is_calculated_only(points)) {
    return out.line({fmt::format("{} calculated, {} skipped", count_text(done, "point"), skipped)});
  }
  out.line({done > 0 ? Cell("PASS  ", Tone::good) : Cell(""),
            fmt::format("{} measured and equal to the formulas, {} skipped",
                        count_text(done, "point"), skipped)});
}

void describe_advice(Terminal& out, std::span<const SweepPoint> points, bool is_of_a_scenario) {
  if (const auto rows = better_design_rows(points); !rows.empty()) {
    out.section(better_design_title);
    out.table(rows);
  }
  if (!is_of_a_scenario) return;
  if (const auto prices = price_rows(points); prices.size() > 1) {
    out.section("Time: ", price_key);
    out.table(prices);
    out.paragraph(price_caveat, Tone::plain, "  ");
  }
  for (const auto comparison : comparisons_in(points)) {
    for (const auto& [title, rows] : advice_tables(comparison)) {
      out.section(title);
      out.table(rows);
    }
  }
}

}  // namespace dapac
