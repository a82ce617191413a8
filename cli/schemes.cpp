#include "cli/input/scheme/scheme_reader.hpp"
#include "cli/input/text/shipped.hpp"
#include "cli/options.hpp"
#include "cli/process/console.hpp"
#include "cli/report/export/records.hpp"
#include "cli/system_options.hpp"

namespace dapac {
namespace {

void list_schemes() {
  std::vector<Cells> rows{heading({"scheme", "N", "what it shows"})};
  for (const auto name : scheme_names()) {
    const auto choice = find_scheme(name, {}).choice;
    rows.push_back({{choice.name(), Tone::strong},
                    choice.file() ? std::to_string(choice.file()->attributes.size()) : "any",
                    choice.summary().substr(0, choice.summary().find('.'))});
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

  const auto k = arguments.k.value_or("2");
  const bool n_is_open =
      !arguments.n && choice.file() == nullptr && k.find(',') == std::string::npos;
  const auto shape = shape_of(numbered_system(n_is_open ? Option("3") : arguments.n, k, choice));
  const auto collusion = collusion_option(arguments.collusion, choice, shape.attribute_count());
  if (const auto text = shipped_text("schemes/" + lower_case(*arguments.name) + ".yaml")) {
    print(*text);
  } else {
    print(scheme_file_text(choice.describe(shape.sizes(), collusion)));
  }
  return ExitStatus::held;
}

}  // namespace dapac
