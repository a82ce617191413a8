#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "input/scenario/scenario_reader.hpp"

namespace dapac {

ExitStatus examples_command(const Option& name) {
  if (name) {
    print(find_example(*name).text);
    return ExitStatus::held;
  }
  std::vector<Cells> rows;
  for (const auto example : example_names()) {
    const auto description = load_example(example).description;
    const auto first_sentence = description.substr(0, description.find('.'));
    rows.push_back({{std::string(example), Tone::strong}, first_sentence});
  }
  auto out = stdout_text();
  out.table(rows);
  out.line();
  out.line({"Run one with `dapac run --example NAME`, or print it with `dapac examples NAME`."});
  print(out.text());
  return ExitStatus::held;
}

}  // namespace dapac
