#include <ranges>

#include <CLI/CLI.hpp>

#ifdef DAPAC_MIMALLOC
#include <mimalloc.h>
#endif

#include "actors/simulation.hpp"
#include "base/text/printable.hpp"
#include "base/version.hpp"
#include "cli/command_table.hpp"
#include "cli/logging.hpp"
#include "cli/options.hpp"
#include "cli/process/console.hpp"
#include "cli/process/signals.hpp"

// The only file that sees CLI11, which is slow to compile. Commands parse their own values.
namespace dapac {
namespace {

/// CLI11 takes `[a,b]` for a list of two. A zero byte at the end prevents that, and no argument can
/// have one of its own.
std::string shielded(std::string_view word) {
  return std::string(word) + (word.ends_with(']') ? std::string(1, '\0') : "");
}

std::string unshielded(std::string word) {
  std::erase(word, '\0');
  return word;
}

/// The options of the log may stand before the command too.
std::vector<std::string_view> with_command_first(std::vector<std::string_view> words) {
  auto word = words.begin();
  for (; word < words.end() &&
         (word->starts_with("-v") || word->starts_with("--log") || *word == "--verbose");
       ++word) {
    if ((*word == "--log" || *word == "--log-file") && word + 1 < words.end()) ++word;
  }
  if (word < words.end()) std::rotate(words.begin(), word, word + 1);
  return words;
}

/// For words that cannot be parsed, since that mistake is logged too.
Option log_file_among(const std::vector<std::string_view>& words) {
  constexpr std::string_view joined = "--log-file=";
  for (std::size_t at = 0; at < words.size() && words[at] != "--"; ++at) {
    if (words[at] == "--log-file" && at + 1 < words.size()) return std::string(words[at + 1]);
    if (words[at].starts_with(joined)) return std::string(words[at].substr(joined.size()));
  }
  return std::nullopt;
}

void add_to_parser(CLI::App& command, const OptionEntry& option) {
  const auto& [spelling, value, help, offer, target, required] = option;
  const auto type_name = option.is_positional() ? "" : value;
  if (const auto* one = std::get_if<Option*>(&target)) {
    const auto keep = [kept = *one](const std::string& text) { *kept = unshielded(text); };
    command.add_option_function<std::string>(spelling, keep, help)->type_name(type_name);
  } else if (const auto* many = std::get_if<Arguments*>(&target)) {
    auto* list = command.add_option(spelling, **many, help)
                     ->type_name(type_name)
                     ->required(required)
                     ->transform(unshielded);
    if (!option.is_positional()) list->allow_extra_args(false);
  } else if (const auto* wanted = std::get_if<bool*>(&target)) {
    command.add_flag(spelling, **wanted, help);
  } else if (const auto* count = std::get_if<std::size_t*>(&target)) {
    // Commands share a count, and CLI11 2.4 zeroes a counter for each command that is not chosen.
    const auto keep = [kept = *count](std::int64_t times) {
      *kept = static_cast<std::size_t>(std::max<std::int64_t>(times, 0));
    };
    command.add_flag_function(spelling, keep, help);
  }
}

class CommandLine {
 public:
  explicit CommandLine(const char* program) : table_(program) {
    app_.set_version_flag("--version", "dapac " + std::string(version()));
    app_.require_subcommand(0, 1);
    app_.get_formatter()->column_width(28);
    for (const auto& entry : table_.commands()) {
      auto& command = *app_.add_subcommand(entry.name, entry.summary);
      command.footer("Examples:\n" + entry.examples);
      for (const auto& option : entry.options) add_to_parser(command, option);
      command.callback([this, &entry] { chosen_ = &entry; });
    }
    app_.footer(
        "Start with `dapac run`, the paper's example. Each command has its own --help.\n"
        "The exit status is 0 if all checks passed, 1 if one failed, 2 for bad usage or input, and "
        "3 for other trouble.");
  }

  ExitStatus execute(int argc, const char* const* argv) {
    const auto words = with_command_first({argv + std::min(argc, 1), argv + argc});
    try {
      refuse_missing_values(words);
      // CLI11 takes the words from the last to the first.
      app_.parse(transformed(words | std::views::reverse, shielded));
    } catch (const CLI::CallForVersion& version) {
      print(std::string(version.what()) + "\n");
      return ExitStatus::held;
    } catch (const CLI::CallForHelp&) {
      print(app_.help());
      return ExitStatus::held;
    } catch (const CLI::ParseError& error) {
      configure_logging({0, {}, log_file_among(words)});
      refuse_usage(explain(error));
    } catch (const InputError&) {
      configure_logging({0, {}, log_file_among(words)});
      throw;
    }
    configure_logging(table_.log());
    if (chosen_ != nullptr) return chosen_->action();
    print_diagnostic(app_.help());
    return ExitStatus::bad_input;
  }

 private:
  /// CLI11 would take the next argument for a value that an unset shell variable left out.
  void refuse_missing_values(const std::vector<std::string_view>& words) {
    const CLI::App* command = nullptr;
    for (std::size_t at = 0; at < words.size() && words[at] != "--"; ++at) {
      const auto word = words[at];
      if (word.empty()) refuse_usage("an argument is empty");
      for (const auto* known : app_.get_subcommands({})) {
        if (command == nullptr && known->get_name() == word) command = known;
      }
      const std::string name(word.substr(0, word.find('=')));
      const auto* option = command != nullptr && word.starts_with('-')
                               ? command->get_option_no_throw(name)
                               : nullptr;
      if (option == nullptr) continue;
      const bool takes_next = name == word && option->get_items_expected_min() > 0;
      const auto next = at + 1 < words.size() ? words[at + 1] : "";
      const bool is_option = next.size() > 1 && next[0] == '-' &&
                             std::isdigit(static_cast<unsigned char>(next[1])) == 0;
      if (word == name + "=" || (takes_next && (next.empty() || is_option))) {
        refuse_usage(name + " needs a value");
      }
    }
  }

  /// Suggests the nearest command or option for one that CLI11 does not know.
  std::string explain(const CLI::ParseError& error) {
    const auto used = app_.get_subcommands();
    const auto extras = transformed(app_.remaining(true), unshielded);
    std::vector<std::string> valid;
    if (!extras.empty() && used.empty()) {
      if (extras.front() == "help") return "for help, use `dapac --help`";
      if (extras.front().find('.') != std::string::npos) {
        return "a command comes first, as in `dapac run " + extras.front() + "`";
      }
      for (const auto* command : app_.get_subcommands({})) valid.push_back(command->get_name());
    } else if (!extras.empty() && extras.front().starts_with('-')) {
      for (const auto* option : used.front()->get_options()) {
        if (option->nonpositional() && option->get_name() != "--help") {
          valid.push_back(option->get_name());
        }
      }
    }
    if (valid.empty()) return std::string(error.what()) + "; see --help";
    return unknown(used.empty() ? "command" : "option", extras.front(), views_of(valid));
  }

  CommandTable table_;
  CLI::App app_{"Simulates distributed attribute-based private access control.", "dapac"};
  const CommandEntry* chosen_ = nullptr;
};

ExitStatus guarded_main(int argc, const char* const* argv) {
  auto status = ExitStatus::trouble;
  try {
    status = CommandLine(argc > 0 ? argv[0] : "dapac").execute(argc, argv);
  } catch (const InputError& error) {
    log_error(error.what());
    status = ExitStatus::bad_input;
  } catch (const Interrupted& error) {
    // A failed write interrupts the work too, and is then the cause to give.
    if (!print_failure() && !log_has_failed()) log_error(std::string("dapac: ") + error.what());
  } catch (const std::exception& error) {
    log_error("dapac: " + printable(error.what()));
  }
  // `| head` is no mistake, so it gets no message.
  if (print_failure() && print_failure() != std::errc::broken_pipe) {
    log_error("dapac: cannot write to standard output: " + print_failure().message());
  }
  if (status != ExitStatus::held) finish_log();
  if (status == ExitStatus::bad_input) return status;
  return print_failure() || log_has_failed() ? ExitStatus::trouble : status;
}

}  // namespace
}  // namespace dapac

int main(int argc, char** argv) {
  dapac::prepare_process();
#ifdef DAPAC_MIMALLOC
  // mimalloc cannot throw, and would abort without a word.
  mi_register_error(
      [](int error, void* /*context*/) {
        if (error != ENOMEM) return;
        dapac::print_diagnostic("dapac: out of memory\n");
        std::_Exit(static_cast<int>(dapac::ExitStatus::trouble));
      },
      nullptr);
#endif
  return static_cast<int>(dapac::guarded_main(argc, argv));
}
