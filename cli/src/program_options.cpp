#include <fmt/format.h>

#include "cli/src/command.hpp"
#include "cli/src/completion.hpp"
#include "cli/src/console.hpp"
#include "cli/src/manual.hpp"
#include "sqlxml/base/version.hpp"

namespace sqlxml::cli {

std::string overview(std::span<const Command> commands) {
  std::string text =
      "Maps SQL data to XML and XML Schema, by ISO 9075-14 (SQL/XML).\n"
      "Usage: sqlxml COMMAND [OPTIONS]\n\nCommands:\n";
  for (const Command& command : commands) text += fmt::format("  {:10}{}\n", command.name, command.summary);
  text += "\nOptions:\n";
  for (const Option& option : program_options(commands))
    text += fmt::format("  {:23}{}\n", option.names + " " + option.value_name, option.help);
  text += "\nExamples:\n";
  for (const Command& command : commands) text += fmt::format("  {}\n", command.examples.front());
  return text;
}

std::vector<Option> program_options(std::span<const Command> commands) {
  const auto print_completion = [commands](const std::string& shell) {
    print_output(shell == "zsh" ? zsh_completion(commands) : bash_completion(commands));
  };
  return {
      flag("-h,--help", "List the commands; after a command, list its options",
           [commands] { print_output(overview(commands)); }),
      flag("--version", "Print the version", [] { print_output(fmt::format("sqlxml {}\n", version())); }),
      flag("--manual", "Print the man page, in roff", [commands] { print_output(manual_page(commands)); }),
      {"--completion",
       "bash|zsh",
       "Print the script that completes commands and options",
       Option::Arity::one,
       print_completion,
       {"bash", "zsh"}}};
}

}  // namespace sqlxml::cli
