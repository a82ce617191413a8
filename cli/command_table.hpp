#pragma once

#include <variant>

#include "cli/commands.hpp"
#include "cli/logging.hpp"

// Every command and option, declared once. The parser, the help and completion are made from it.
namespace dapac {

/// What a shell offers for a value.
enum class Offer : std::uint8_t { nothing, files, folders, choices, examples, flaws, schemes };

struct OptionEntry {
  /// Where the parser puts a value, a list, a flag or a flag's count. `--help` has no such place.
  using Target = std::variant<std::monostate, Option*, Arguments*, bool*, std::size_t*>;

  /// Such as `-v,--verbose`, or `FILE` for an argument that is no option.
  std::string spelling;
  /// As `--help` shows it, and empty for a flag. Choices are separated by `|`.
  std::string value;
  std::string help;
  Offer offer = Offer::nothing;
  Target target{};
  bool required = false;

  [[nodiscard]] bool is_positional() const { return !spelling.starts_with('-'); }
  /// With their dashes. A positional argument has none.
  [[nodiscard]] std::vector<std::string> names() const;
};

struct CommandEntry {
  std::string name;
  std::string summary;
  std::string examples;
  std::vector<OptionEntry> options{};
  std::function<ExitStatus()> action{};
};

class CommandTable {
 public:
  explicit CommandTable(const char* program);
  // The entries point at its members.
  CommandTable(const CommandTable&) = delete;
  CommandTable& operator=(const CommandTable&) = delete;

  [[nodiscard]] const std::vector<CommandEntry>& commands() const { return commands_; }
  [[nodiscard]] const LogArguments& log() const { return log_; }

 private:
  class Declaration;

  Declaration declare(const char* name, const char* summary, const char* examples);
  void declare_scenario_commands();
  void declare_analysis_commands();
  void declare_cluster_commands();
  void declare_setup_commands();

  std::vector<CommandEntry> commands_;
  LogArguments log_;
  RunArguments run_;
  Option example_;
  Option example_folder_;
  CheckArguments check_;
  SchemesArguments schemes_;
  AuditArguments audit_;
  SystemArguments vectors_;
  SweepArguments sweep_;
  DesignArguments design_;
  Option timed_scheme_;
  TraceArguments trace_;
  MergeArguments merge_;
  Option key_folder_;
  WorkerArguments worker_;
  Option topic_;
};

}  // namespace dapac
