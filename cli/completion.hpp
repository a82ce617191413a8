#pragma once

#include "cli/commands.hpp"

namespace dapac {

/// What a shell offers for a value.
enum class Offer : std::uint8_t { nothing, files, folders, choices, examples, flaws, schemes };

struct OptionEntry {
  /// With their dashes. An argument that is no option has none.
  std::vector<std::string> names;
  /// As `--help` shows it, and empty for a flag. Choices are separated by `|`.
  std::string value;
  std::string help;
  Offer offer = Offer::nothing;
};

struct CommandEntry {
  std::string name;
  std::string summary;
  std::vector<OptionEntry> options;
};

ExitStatus completion_command(const Option& shell, const std::vector<CommandEntry>& commands);

}  // namespace dapac
