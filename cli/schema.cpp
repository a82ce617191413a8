#include "cli/commands.hpp"
#include "cli/input/text/shipped.hpp"
#include "cli/options.hpp"
#include "cli/process/console.hpp"

namespace dapac {

ExitStatus schema_command(const Option& kind) {
  const auto text = shipped_text("schema/" + kind.value_or("") + ".schema.json");
  if (!text) refuse_usage("schema needs the kind of file: scenario or scheme");
  print(*text);
  return ExitStatus::held;
}

}  // namespace dapac
