#include "base/json.hpp"
#include "base/text/wording.hpp"
#include "cli/report/export/csv.hpp"
#include "cli/report/export/records.hpp"

namespace dapac {
namespace {

/// Without a point where it is whole, and can be told so.
Json amount_json(double amount) {
  constexpr double exact_up_to = 0x1p53;
  return amount < exact_up_to && amount == std::floor(amount)
             ? Json(static_cast<std::uint64_t>(amount))
             : Json(amount);
}

/// Every point has every key, so that the CSV has one header.
Json point_json(const SweepPoint& point) {
  const auto measured = point.measured.value_or(Measurement{});
  const auto calculated = point.calculated.value_or(Calculation{});
  const auto& retrieval = measured.retrieval;
  const auto& formulas = calculated.formulas;
  const auto& price = measured.price;
  const auto given = [](bool is_known) {
    return [is_known](const Json& value) { return is_known ? value : Json(); };
  };
  const auto if_measured = given(point.measured.has_value());
  const auto if_calculated = given(point.calculated.has_value());
  // Programs rely on a scheme file having no formulas beside its measurements.
  const auto if_formula = given(point.calculated && !(point.measured && calculated.is_of_a_file));
  const auto if_no_bound =
      given(!calculated.is_of_a_file || formulas.theft.one_retrieval == Fraction());
  const auto randomness = formulas.common_randomness;
  return {
      {"scheme", point.scheme},
      {"n", point.n},
      {"k", point.k > 0 ? Json(point.k) : Json()},
      {"collusion", point.collusion},
      {"rate", if_measured(retrieval.rate.text())},
      {"rate_formula", if_formula(formulas.rate.text())},
      {"rate_decimal", if_measured(retrieval.rate.real())},
      {"equations", if_measured(retrieval.equations)},
      {"equations_formula", if_formula(formulas.equations)},
      {"pads", if_measured(retrieval.pads)},
      {"message_bytes", if_measured(measured.message_bytes)},
      {"download_bytes", if_measured(retrieval.download_bytes)},
      {"upload_bytes", if_measured(retrieval.upload_bytes)},
      {"read_bytes", if_measured(retrieval.read_bytes)},
      {"common_randomness_bytes", if_measured(measured.common_randomness_bytes)},
      {"common_randomness_bytes_formula",
       if_formula(amount_json(Fraction(calculated.message_bytes, randomness.denominator()).real() *
                              static_cast<double>(randomness.numerator())))},
      {"theft_one_retrieval", if_measured(measured.theft.one_retrieval.text())},
      {"theft_one_retrieval_formula", if_formula(if_no_bound(formulas.theft.one_retrieval.text()))},
      {"theft_any_number", if_measured(measured.theft.any_number.text())},
      {"theft_any_number_formula", if_formula(formulas.theft.any_number.text())},
      {"gain_over_naive",
       if_measured(point.gain_over_naive ? Json(point.gain_over_naive->text()) : Json())},
      {"matches", if_measured(measured.mismatches.empty())},
      {"skipped", point.skipped.empty() ? Json() : Json(point.skipped)},
      {"checked_rows", if_measured(measured.checked_rows)},
      {"honest_leak", if_measured(measured.honest_leak.text())},
      {"cheater_leak", if_measured(measured.cheater_leak.text())},
      {"sizes", point.sizes},
      {"key_bytes", if_measured(measured.key_bytes)},
      {"public", if_calculated(server_numbers(calculated.public_attributes))},
      {"reads_all", if_calculated(server_numbers(calculated.readers_of_all))},
      {"payload", if_measured(keyword(measured.payload))},
      {"response_us", price ? Json(price->response.count()) : Json()},
      {"capacity",
       price && price->capacity ? Json(std::round(*price->capacity * 1e6) / 1e6) : Json()},
      {"asked_collusion", point.asked_collusion},
      {"withstands", if_calculated(calculated.withstands)},
      {"upload_bits",
       point.measured ? Json(retrieval.upload_bits) : if_calculated(calculated.upload_bits)},
      {"read_bytes_mean", if_calculated(amount_json(calculated.read_bytes_mean))}};
}

std::string csv_field(const Json& value) {
  if (value.is_null()) return "";
  // A negative number is no formula.
  return value.is_number() ? dump(value)
                           : csv_text(value.is_string() ? value.get<std::string>() : dump(value));
}

}  // namespace

std::string sweep_json_lines(std::span<const SweepPoint> points) {
  std::string lines;
  for (const auto& point : points) lines += dump(point_json(point)) + "\n";
  return lines;
}

std::string sweep_csv(std::span<const SweepPoint> points) {
  const auto blank = point_json({});
  auto csv =
      joined(transformed(blank.items(), [](const auto& item) { return item.key(); }), ",") + "\n";
  for (const auto& point : points) {
    csv += joined(transformed(point_json(point), csv_field), ",") + "\n";
  }
  return csv;
}

}  // namespace dapac
