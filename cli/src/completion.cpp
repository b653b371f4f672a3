#include "cli/src/completion.hpp"

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/lists.hpp"

namespace sqlxml::cli {
namespace {

constexpr std::string_view bash_script = R"(# bash completion for sqlxml
_sqlxml() {{
  local current=${{COMP_WORDS[COMP_CWORD]}} word command='' options='{}' choices=''
  local -A values=({})
  local -a positionals=('{}')
  local pending='' position=0
  for word in "${{COMP_WORDS[@]:1:COMP_CWORD-1}}"; do
    if [[ $pending ]]; then
      [[ $word == = ]] || pending=''
    elif [[ $word == -?* ]]; then
      [[ ${{values[$word]+set}} ]] && pending=$word
    elif [[ $command ]]; then
      position=$((position + 1))
    else
      command=$word
      case $command in
{}      esac
    fi
  done
  if [[ $pending ]]; then
    choices=${{values[$pending]}}
    current=${{current#=}}
  elif [[ $current == -* ]]; then
    choices=$options
  else
    choices=${{positionals[position]-}}
  fi
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$current")
  [[ $choices ]] || compopt -o default 2>/dev/null
  return 0
}}
complete -F _sqlxml sqlxml
)";

constexpr std::string_view zsh_script = R"(#compdef sqlxml
local context state state_descr line
local -A opt_args
_arguments{} \
  '1:command:(({}))' \
  '*::argument:->argument' && return
case $line[1] in
{}esac
)";

/// The words that bash completes for one command: its options, the choices of each option that takes a value,
/// and the choices of each positional argument.
struct BashWords {
  std::vector<std::string> options, values, positionals;

  explicit BashWords(std::span<const Option> all) {
    for (const Option& option : all) {
      const std::string choices = fmt::format("'{}'", fmt::join(option.choices, " "));
      if (option.is_positional()) {
        positionals.push_back(choices);
        continue;
      }
      for (const std::string_view name : option.spellings()) {
        options.emplace_back(name);
        if (option.arity != Option::Arity::flag) values.push_back(fmt::format("[{}]={}", name, choices));
      }
    }
  }
};

/// Escapes `text` for use inside single quotes, and puts a backslash before each character of `special`.
std::string zsh_quoted(std::string_view text, std::string_view special) {
  std::string quoted;
  for (const char c : text) {
    if (special.find(c) != std::string_view::npos) quoted += '\\';
    quoted += c == '\'' ? std::string("'\\''") : std::string(1, c);
  }
  return quoted;
}

std::string zsh_arguments(std::span<const Option> options) {
  std::string text;
  for (const Option& option : options) {
    const std::string_view repeats = option.repeats() ? "*" : "";
    const std::string_view name = option.is_positional() ? option.names : option.value_name;
    const bool is_file = contains(name, "FILE") || is_one_of(name, "SOURCE TARGET DATABASE");
    std::string action = is_file ? "_files" : " ";
    if (!option.choices.empty()) action = fmt::format("({})", fmt::join(option.choices, " "));
    const std::string value = fmt::format(":{}:{}", zsh_quoted(name, ":"), action);
    if (option.is_positional()) {
      text += fmt::format(" \\\n  '{}{}'", repeats, value);
      continue;
    }
    const bool is_flag = option.arity == Option::Arity::flag;
    for (const std::string_view spelling : option.spellings()) {
      text += fmt::format(" \\\n  '{}{}{}[{}]{}'", repeats, spelling,
                          !is_flag && spelling.starts_with("--") ? "=" : "", zsh_quoted(option.help, "[]\\"),
                          is_flag ? "" : value);
    }
  }
  return text;
}

}  // namespace

std::string bash_completion(std::span<const Command> commands) {
  std::vector<std::string_view> names;
  std::string cases;
  for (const Command& command : commands) {
    names.push_back(command.name);
    const BashWords words(command.options);
    cases += fmt::format(
        "        {})\n          options='--help {}'\n          values=({})\n          positionals=({}) ;;\n",
        command.name, fmt::join(words.options, " "), fmt::join(words.values, " "),
        fmt::join(words.positionals, " "));
  }
  const BashWords words(program_options(commands));
  return fmt::format(bash_script, fmt::join(words.options, " "), fmt::join(words.values, " "),
                     fmt::join(names, " "), cases);
}

std::string zsh_completion(std::span<const Command> commands) {
  std::vector<std::string> summaries;
  std::string cases;
  for (const Command& command : commands) {
    summaries.push_back(fmt::format(R"({}\:"{}")", command.name, zsh_quoted(command.summary, "")));
    cases += fmt::format("{}) _arguments -S '--help[Show the options]'{} ;;\n", command.name,
                         zsh_arguments(command.options));
  }
  return fmt::format(zsh_script, zsh_arguments(program_options(commands)), fmt::join(summaries, " "), cases);
}

}  // namespace sqlxml::cli
