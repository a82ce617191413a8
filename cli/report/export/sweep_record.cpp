#include "base/json.hpp"
#include "base/text/wording.hpp"
#include "cli/report/export/records.hpp"

namespace dapac {
namespace {

/// Every point has every key, so that the CSV has one header. A skipped point's figures are null.
Json point_json(const SweepPoint& point) {
  const auto measured = point.measured.value_or(Measurement{});
  const auto& retrieval = measured.retrieval;
  const auto formulas = measured.formulas.value_or(Formulas{});
  const auto randomness = formulas.common_randomness;
  Json figures = {{"rate", retrieval.rate.text()},
                  {"rate_formula", formulas.rate.text()},
                  {"rate_decimal", retrieval.rate.real()},
                  {"equations", retrieval.equations},
                  {"equations_formula", formulas.equations},
                  {"pads", retrieval.pads},
                  {"message_bytes", measured.message_bytes},
                  {"download_bytes", retrieval.download_bytes},
                  {"upload_bytes", retrieval.upload_bytes},
                  {"read_bytes", retrieval.read_bytes},
                  {"common_randomness_bytes", measured.common_randomness_bytes},
                  {"common_randomness_bytes_formula",
                   measured.message_bytes / randomness.denominator() * randomness.numerator()},
                  {"theft_one_retrieval", measured.theft.one_retrieval.text()},
                  {"theft_one_retrieval_formula", formulas.theft.one_retrieval.text()},
                  {"theft_any_number", measured.theft.any_number.text()},
                  {"theft_any_number_formula", formulas.theft.any_number.text()},
                  {"gain_over_naive",
                   measured.gain_over_naive ? Json(measured.gain_over_naive->text()) : Json()},
                  {"matches", measured.mismatches.empty()}};
  Json json = {{"scheme", point.scheme},
               {"n", point.n},
               {"k", point.k > 0 ? Json(point.k) : Json()},
               {"collusion", point.collusion}};
  for (const auto& [key, value] : figures.items()) {
    json[key] =
        point.measured && (measured.formulas || !key.ends_with("_formula")) ? value : Json();
  }
  json["skipped"] = point.measured ? Json() : Json(point.skipped);
  json["checked_rows"] = point.measured ? Json(measured.checked_rows) : Json();
  json["honest_leak"] = point.measured ? Json(measured.honest_leak.text()) : Json();
  json["cheater_leak"] = point.measured ? Json(measured.cheater_leak.text()) : Json();
  json["sizes"] = point.sizes;
  json["key_bytes"] = point.measured ? Json(measured.key_bytes) : Json();
  json["public"] = point.measured ? server_numbers(measured.public_attributes) : Json();
  json["reads_all"] = point.measured ? server_numbers(measured.readers_of_all) : Json();
  json["payload"] = point.measured ? Json(keyword(measured.payload)) : Json();
  const auto& price = measured.price;
  json["response_us"] = price ? Json(price->response.count()) : Json();
  json["capacity"] =
      price && price->capacity ? Json(std::round(*price->capacity * 1e6) / 1e6) : Json();
  return json;
}

std::string csv_field(const Json& value) {
  if (value.is_null()) return "";
  auto text = value.is_string() ? value.get<std::string>() : dump(value);
  // A spreadsheet would run such text as a formula.
  if (value.is_string() && text.find_first_of("=+-@\t\r") == 0) text.insert(0, "'");
  if (text.find_first_of(",\"\r\n") == std::string::npos) return text;
  std::string quoted = "\"";
  for (const char letter : text) quoted.append(letter == '"' ? 2 : 1, letter);
  return quoted + '"';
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
