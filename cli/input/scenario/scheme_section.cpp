#include "cli/input/scenario/section_readers.hpp"
#include "cli/input/scheme/scheme_reader.hpp"

namespace dapac {

Scenario read_system(const Fields& fields, const Attributes& attributes, const FileLookup& lookup) {
  FoundScheme found{SchemeKind::paper, std::nullopt};
  if (const auto* node = fields.find("scheme")) {
    if (node->kind == Node::Kind::map) {
      found.choice = read_scheme_map(*node, "custom", names_of(attributes));
    } else {
      found = read_with(*node, [&](std::string_view name) { return find_scheme(name, lookup); });
    }
    if (const auto why = found.choice.why_unfit(attributes.size())) node->fail(*why);
  }
  if (!found.choice.takes_collusion()) {
    fields.forbid("collusion",
                  "only " + schemes_that_take_collusion() +
                      " take it; to make servers collude, give an observer several to watch");
  }
  const auto* collusion = fields.find("collusion");
  Scenario scenario(
      attributes,
      scheme_on(attributes, found.choice,
                collusion != nullptr ? read_count(*collusion, {1, attributes.size() - 1}) : 1));
  if (found.file) scenario.inputs.push_back(*found.file);
  if (const auto warning = binding_warning(found.choice, attributes)) {
    scenario.warnings.push_back(*warning);
  }
  return scenario;
}

}  // namespace dapac
