#include "base/json.hpp"
#include "cli/report/export/records.hpp"
#include "simulator/sweep/advice.hpp"
#include "simulator/trace/scheme_record.hpp"

namespace dapac {

std::string design_json(const Design& design) {
  const auto& bound = design.bound;
  auto weights = Json::array();
  for (std::size_t at = 0; at < bound.sets.size(); ++at) {
    if (bound.weights[at] == 0) continue;
    weights.push_back(
        {{"set", server_numbers(bound.sets[at])}, {"weight", bound.weights[at].str()}});
  }
  auto lines = Json::array();
  for (std::size_t at = 0; at < bound.lines.size(); ++at) {
    if (bound.line_sizes[at] == 0) continue;
    const auto& line = bound.lines[at];
    lines.push_back({{"servers", server_numbers(line.servers)},
                     {"depends_on", server_numbers(line.depends_on)},
                     {"cost", line.cost.str()},
                     {"amount", bound.line_sizes[at].str()}});
  }
  const auto& formula = design.formula;
  auto built_in = Json::object();
  for (const auto& rival : design.rivals) {
    if (is_recommendable(rival) && rival.calculated->conditions == Conditions{}) {
      built_in[rival.scheme] = rival.rate().text();
    }
  }
  const auto& audited = design.audited;
  const bool is_offered = design.is_offered();
  return dump(
      {{"sizes", design.problem.sizes},
       {"collusion", design.problem.collusion},
       {"public", server_numbers(design.problem.public_attributes)},
       {"rate", is_offered ? Json(audited->audit.rate.text()) : Json()},
       {"bound", bound.rate().str()},
       {"weights", weights},
       {"scheme", is_offered ? scheme_file_json(audited->system.scheme.description()) : Json()},
       {"verdict", audited ? Json{{"secrecy", keyword(audited->audit.verdict.secrecy)},
                                  {"privacy", keyword(audited->audit.verdict.privacy)}}
                           : Json()},
       {"no_scheme", audited ? Json() : Json(design.why_no_scheme)},
       {"built_in", built_in},
       {"lines", lines},
       {"formula", formula ? Json{{"rate", formula->rate}, {"from", formula->from}} : Json()}});
}

}  // namespace dapac
