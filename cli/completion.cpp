#include "cli/completion.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "adversary/flaws.hpp"
#include "cli/input/scenario/scenario_reader.hpp"
#include "cli/input/scheme/scheme_reader.hpp"
#include "cli/options.hpp"
#include "cli/process/console.hpp"

namespace dapac {
namespace {

enum class Shell : std::uint8_t { bash, zsh, fish };
constexpr auto keywords(Shell /*tag*/) {
  return std::to_array<std::string_view>({"bash", "zsh", "fish"});
}

/// Separated by spaces. None of them needs quotes.
std::string offered_words(const OptionEntry& option) {
  const auto spaced = [](const auto& words) { return fmt::to_string(fmt::join(words, " ")); };
  if (option.offer == Offer::examples) return spaced(example_names());
  if (option.offer == Offer::flaws) return spaced(keywords(Flaw{}));
  if (option.offer == Offer::schemes) return spaced(scheme_names());
  auto choices = option.offer == Offer::choices ? option.value : "";
  std::ranges::replace(choices, '|', ' ');
  return choices;
}

/// A scheme may be a file too.
bool offers_files(const OptionEntry& option) {
  return option.offer == Offer::files || option.offer == Offer::schemes;
}

/// Whether each word after a comma is to be completed too.
bool takes_a_list(const OptionEntry& option) {
  return option.offer == Offer::flaws || (option.offer == Offer::schemes && option.value == "A,B");
}

std::string with_backslashes(std::string_view text, std::string_view before) {
  std::string escaped;
  for (const char letter : text) {
    if (letter == '\\' || before.find(letter) != std::string_view::npos) escaped += '\\';
    escaped += letter;
  }
  return escaped;
}

std::string bash_offer(const OptionEntry& option) {
  const auto* paths = option.offer == Offer::folders ? "dirnames" : "";
  return fmt::format("words='{}' paths={}{}", offered_words(option),
                     offers_files(option) ? "default" : paths,
                     takes_a_list(option) ? " listed=${word%\"${word##*,}\"}" : "");
}

std::string bash_script(const std::vector<CommandEntry>& commands) {
  std::string values;
  std::string others;
  for (const auto& command : commands) {
    std::vector<std::string> names;
    OptionEntry argument;
    for (const auto& option : command.options) {
      if (option.is_positional()) argument = option;
      for (const auto& name : option.names()) {
        names.push_back(name);
        if (option.value.empty()) continue;
        values += fmt::format("    '{} {}') {} ;;\n", command.name, name, bash_offer(option));
      }
    }
    others += fmt::format("    '{} '*) options='{}' {} ;;\n", command.name, joined(names, " "),
                          bash_offer(argument));
  }
  return fmt::format(R"(# Completion of dapac for bash.
_dapac() {{
  local word=$2 previous=$3 command=${{COMP_WORDS[1]}} options='' words='' paths='' listed=''
  [[ $previous != = ]] || previous=${{COMP_WORDS[COMP_CWORD - 2]}}
  ((COMP_CWORD > 1)) || command=''
  case "$command $previous" in
    ' '*) options='--help --version' words='{}' ;;
{}{}  esac
  [[ $word != -* ]] || words=$options paths=''
  [[ -z $paths ]] || compopt -o "$paths"
  mapfile -t COMPREPLY < <(compgen -P "$listed" -W "$words" -- "${{word#"$listed"}}")
  if [[ -n $listed && -n $paths && ${{#COMPREPLY[@]}} == 0 ]]; then
    mapfile -t COMPREPLY < <(compgen -P "$listed" -f -- "${{word#"$listed"}}")
  fi
}}
complete -F _dapac dapac
)",
                     joined(transformed(commands, &CommandEntry::name), " "), values, others);
}

std::string zsh_action(const OptionEntry& option) {
  const auto words = offered_words(option);
  if (option.offer == Offer::folders) return "_files -/";
  if (words.empty()) return offers_files(option) ? "_files" : " ";
  return fmt::format("{{{}compadd {}{}}}", takes_a_list(option) ? "compset -P '*,'; " : "", words,
                     offers_files(option) ? " || _files" : "");
}

std::string zsh_script(const std::vector<CommandEntry>& commands) {
  const auto quoted = [](const std::string& text) {
    return '"' + with_backslashes(text, "\"$`") + '"';
  };
  std::string summaries;
  std::string cases;
  for (const auto& command : commands) {
    summaries += "\n    " + quoted(command.name + ":" + command.summary);
    cases += "    " + command.name + ") _arguments";
    for (const auto& option : command.options) {
      const auto value = ":" + with_backslashes(option.value, ":") + ":" + zsh_action(option);
      if (option.is_positional()) cases += " \\\n      " + quoted("*" + value);
      for (const auto& name : option.names()) {
        cases +=
            " \\\n      " +
            quoted(fmt::format(
                "*{}{}[{}]{}", name, !option.value.empty() && name.starts_with("--") ? "=" : "",
                with_backslashes(option.help, "[]:"), option.value.empty() ? "" : value));
      }
    }
    cases += " ;;\n";
  }
  return fmt::format(R"(#compdef dapac
_dapac() {{
  local -a subcommands=({})
  if ((CURRENT == 2)); then
    _describe command subcommands
    return
  fi
  shift words
  ((CURRENT--))
  case $words[1] in
{}  esac
}}
# It is either loaded from fpath, or sourced.
if [[ $funcstack[1] == _dapac ]]; then _dapac "$@"; else compdef _dapac dapac; fi
)",
                     summaries, cases);
}

std::string fish_offer(const OptionEntry& option) {
  const auto words =
      option.offer == Offer::folders ? "(__fish_complete_directories)" : offered_words(option);
  const auto offered = takes_a_list(option) ? "(__dapac_after_comma " + words + ")" : words;
  return (offers_files(option) ? " -F" : " -f") + (words.empty() ? "" : " -a '" + offered + "'");
}

std::string fish_script(const std::vector<CommandEntry>& commands) {
  std::string script = R"(# Completion of dapac for fish.
function __dapac_after_comma
  set -l listed (commandline -ct | string replace -r -- '^-[^=]*=' '' | string match -r -- '.*,')
  printf '%s\n' "$listed"$argv
end
complete -c dapac -f
)";
  for (const auto& command : commands) {
    script += fmt::format("complete -c dapac -n __fish_use_subcommand -a {} -d '{}'\n",
                          command.name, with_backslashes(command.summary, "'"));
    for (const auto& option : command.options) {
      script += fmt::format("complete -c dapac -n '__fish_seen_subcommand_from {}'", command.name);
      for (const auto& name : option.names()) {
        script += name.starts_with("--") ? " -l " + name.substr(2) : " -s " + name.substr(1);
      }
      if (!option.value.empty()) {
        script += (option.is_positional() ? "" : " -r") + fish_offer(option);
      }
      script += " -d '" + with_backslashes(option.help, "'") + "'\n";
    }
  }
  return script;
}

}  // namespace

ExitStatus completion_command(const Option& shell, const std::vector<CommandEntry>& commands) {
  if (!shell) refuse_usage("completion needs a shell: bash, zsh or fish");
  constexpr std::array scripts{bash_script, zsh_script, fish_script};
  print(scripts.at(raw(keyword_option<Shell>("completion", *shell, "shell")))(commands));
  return ExitStatus::held;
}

}  // namespace dapac
