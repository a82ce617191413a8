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

/// A built-in scheme may be larger than a scheme file can be.
std::string readable_file_text(const Description& scheme) {
  auto text = scheme_file_text(scheme);
  try {
    read_scheme_file({"", text});
  } catch (const InputError& error) {
    // Its first line is the place, and then the cause.
    std::string_view cause = error.what();
    cause = cause.substr(0, cause.find('\n'));
    refuse_usage(
        "at this size {0} does not fit a scheme file, since {1}; use it by its name, as in "
        "`--scheme {0}`",
        scheme.name, cause.substr(cause.find(' ') + 1));
  }
  return text;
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
    print(readable_file_text(choice.describe(shape.sizes(), collusion)));
  }
  return ExitStatus::held;
}

}  // namespace dapac
