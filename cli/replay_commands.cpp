#include "cli/replay_commands.hpp"

#include <fmt/format.h>

#include "base/text/printable.hpp"

namespace dapac {

std::string shell_word(std::string_view word) {
  constexpr std::string_view safe =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,/:%@";
  if (!word.empty() && word.find_first_not_of(safe) == std::string_view::npos) {
    return std::string(word);
  }
  if (printable(word) != word) {
    // The terminal would get escapes in place of these bytes, so the shell must read escapes.
    std::string escaped = "$'";
    for (const char letter : word) {
      escaped += safe.find(letter) != std::string_view::npos
                     ? std::string(1, letter)
                     : fmt::format("\\x{:02x}", static_cast<unsigned char>(letter));
    }
    return escaped + "'";
  }
  std::string quoted = "'";
  for (const char letter : word) quoted += letter == '\'' ? "'\\''" : std::string(1, letter);
  return quoted + "'";
}

std::string ReplayCommands::command_for(std::string_view command, const FinishedRun& run) const {
  auto text = fmt::format("{} {} {} --seed {}", shell_word(program_), command,
                          plan_.origins[run.scenario], raw(run.result.seed));
  for (const auto& setting : plan_.overrides) text += " --set " + shell_word(setting);
  return text + outside_words_;
}

std::string ReplayCommands::replay(const FinishedRun& run) const {
  return command_for("run", run) + (plan_.strict ? " --strict" : "") +
         (run.result.transport == Transport::tcp ? " --transport tcp" : "");
}

std::vector<Cells> ReplayCommands::lines_for(const FinishedRun& run) const {
  if (run.result.passed()) return {};
  std::vector<Cells> lines{{{"  Replay: ", Tone::faint}, replay(run)}};
  const auto& [cause, step, users] = run.result.causes[run.result.worst_failure()];
  if (run.result.transport == Transport::sim && cause != Cause::error &&
      (step || cause == Cause::privacy)) {
    lines.push_back({{"  Shrink: ", Tone::faint}, command_for("shrink", run)});
  }
  return lines;
}

}  // namespace dapac
