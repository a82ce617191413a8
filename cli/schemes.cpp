#include "base/json.hpp"
#include "cli/options.hpp"
#include "cli/process/console.hpp"
#include "cli/system_options.hpp"
#include "input/scheme/scheme_reader.hpp"
#include "input/text/shipped.hpp"
#include "report/export/yaml_text.hpp"
#include "trace/scheme_record.hpp"

namespace dapac {
namespace {

void list_schemes() {
  std::vector<Cells> rows{heading({"scheme", "N", "what it shows"})};
  for (const auto name : scheme_names()) {
    const auto choice = find_scheme(name, {}).choice;
    const auto* kind = std::get_if<SchemeKind>(&choice);
    const auto scheme =
        kind != nullptr ? describe(*kind, Shape({2, 2})) : std::get<Description>(choice);
    rows.push_back({{scheme.name, Tone::strong},
                    kind != nullptr ? "any" : std::to_string(scheme.attributes.size()),
                    scheme.summary.substr(0, scheme.summary.find('.'))});
  }
  auto out = stdout_text();
  out.table(rows);
  out.line();
  out.line({"Print one as a file with `dapac schemes NAME`, or use its name as a `scheme`."});
  print(out.text());
}

}  // namespace

ExitStatus schemes_command(const SchemesArguments& arguments) {
  if (!arguments.name) {
    if (arguments.n || arguments.k || arguments.collusion) {
      refuse_usage("-n, -k and --collusion need the NAME of a scheme to print");
    }
    list_schemes();
    return ExitStatus::held;
  }
  FilePlan files;
  const auto choice = scheme_option("NAME", *arguments.name, files);
  const auto* kind = std::get_if<SchemeKind>(&choice);
  const auto k = arguments.k.value_or("2");
  const bool n_is_open = !arguments.n && kind != nullptr && k.find(',') == std::string::npos;
  const auto shape = shape_of(numbered_system(n_is_open ? Option("3") : arguments.n, k, choice));
  const auto collusion = collusion_option(arguments.collusion, choice, shape.attribute_count());
  if (const auto text = shipped_text("schemes/" + lower_case(*arguments.name) + ".yaml")) {
    print(*text);
  } else {
    print(yaml_text(scheme_file_json(kind != nullptr ? describe(*kind, shape, collusion)
                                                     : std::get<Description>(choice))));
  }
  return ExitStatus::held;
}

}  // namespace dapac
