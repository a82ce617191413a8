#include <fstream>
#include <sstream>

#include "cli/commands.hpp"
#include "cli/input/scenario/scenario_reader.hpp"
#include "cli/options.hpp"
#include "cli/output_files.hpp"
#include "cli/process/console.hpp"

namespace dapac {
namespace {

/// A file that is there already must be the same, since it may hold the user's edits.
void copy_example(const std::string& name, const std::filesystem::path& folder) {
  const auto source = find_example(name);
  std::map<std::filesystem::path, std::string_view> files{{folder / source.name, source.text}};
  for (const auto& file : load_example(name).inputs) {
    files.emplace(folder / file.name, file.content.value());
  }
  for (const auto& [path, text] : files) {
    std::ostringstream there;
    there << std::ifstream(path, std::ios::binary).rdbuf();
    if (std::filesystem::exists(path) && there.str() != text) {
      refuse_usage("--out would overwrite {}; choose another folder", path.string());
    }
  }
  auto out = stdout_text();
  for (const auto& [path, text] : files) {
    make_folder(path.parent_path());
    replace_file(path, text);
    out.line({path.string()});
  }
  print(out.text());
}

}  // namespace

ExitStatus examples_command(const Option& name, const Option& folder) {
  if (folder && !name) refuse_usage("--out needs the NAME of an example");
  if (name && folder) {
    copy_example(*name, *folder);
    return ExitStatus::held;
  }
  if (name) {
    print(find_example(*name).text);
    if (!load_example(*name).inputs.empty()) {
      warn("this scenario needs other files; --out DIR writes them with it");
    }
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
