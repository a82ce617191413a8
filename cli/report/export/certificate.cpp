#include "base/json.hpp"
#include "cli/report/export/records.hpp"
#include "simulator/audit/evidence.hpp"
#include "simulator/trace/scheme_record.hpp"

namespace dapac {
namespace {

Json decoder_entry(const Scheme& scheme, std::size_t chunk, const std::vector<std::string>& names) {
  return transformed(decoding_steps(scheme, chunk), [&](const DecodingStep& step) {
    Json json = {{"group", step.group + 1}, {"server", names[raw(step.server)]}};
    if (scheme.groups()[step.group].is_lone()) json["share"] = step.share + 1;
    json["factor"] = raw(step.factor);
    return json;
  });
}

Json certified_case(const Description& scheme, const ProofCase& one,
                    const std::vector<std::string>& names) {
  auto absorbed = Json::object();
  for (const auto& [chunk, masks] : absorbing_masks(scheme, one)) {
    auto& factors = absorbed["w" + std::to_string(chunk + 1)];
    for (const auto [mask, factor] : masks) factors[scheme.masks[mask].name] = raw(factor);
  }
  return {
      {"differs_in", named(one.differs_in, names)},
      {"lines", transformed(one.remaining,
                            [](const ProofCase::Line& line) {
                              return Json{{"group", line.group + 1}, {"share", line.number + 1}};
                            })},
      {"absorbed", absorbed}};
}

}  // namespace

std::string certificate_json(const Scheme& scheme, const Proof& proof) {
  const auto file = scheme_file_json(scheme.description());
  const auto names = file.at("attributes").get<std::vector<std::string>>();
  const auto decoder =
      transformed(std::views::iota(std::size_t{0}, scheme.description().chunks),
                  [&](std::size_t chunk) { return dump(decoder_entry(scheme, chunk, names)); });
  const auto cases = transformed(proof.cases, [&](const ProofCase& one) {
    return dump(certified_case(scheme.description(), one, names));
  });
  // A line for each chunk and each case, so that a person can read it too.
  return "{\"certificate\":1,\n\"scheme\":" + dump(file) + ",\n\"decoder\":[\n" +
         joined(decoder, ",\n") + "],\n\"cases\":[\n" + joined(cases, ",\n") + "]}\n";
}

}  // namespace dapac
