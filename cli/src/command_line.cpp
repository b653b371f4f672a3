// Parses the command line with CLI11, and prints each command's help.

#include <algorithm>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/lists.hpp"
#include "base/internal/messages.hpp"
#include "cli/src/command.hpp"
#include "cli/src/console.hpp"

namespace sqlxml::cli {
namespace {

constexpr std::size_t help_column = 42;

void take_value(const Option& option, const std::string& value) {
  if (!option.choices.empty() && !has_item(option.choices, value)) {
    throw Error::usage(fmt::format("{} takes {}, not {}{}", option.names, fmt::join(option.choices, " or "),
                                   quote_name(value), did_you_mean(value, option.choices)));
  }
  option.take(value);
}

void add_option(CLI::App& app, const Option& option) {
  if (option.arity == Option::Arity::flag) {
    app.add_flag_callback(
           option.names, [&option] { option.take({}); }, option.help)
        ->group(option.group);
    return;
  }
  const auto take_all = [&option](const CLI::results_t& values) {
    for (const std::string& value : values) take_value(option, value);
    return true;
  };
  CLI::Option* added = app.add_option(option.names, take_all, option.help);
  added->option_text(option.value_name.empty() ? " " : option.value_name)->group(option.group);
  added->required(option.is_required());
  if (option.repeats()) added->take_all();
}

std::string help_for(const Command& command) {
  CLI::App app(command.summary, "sqlxml " + command.name);
  app.get_formatter()->column_width(help_column);
  for (const Option& option : command.options) add_option(app, option);
  // Replace CLI11's usage line, which does not show which arguments repeat, or their choices.
  const std::string help = app.help();
  return fmt::format("{}\nUsage: {}\n\n{}\n\nExamples:\n  {}\n", command.summary, synopsis_of(command),
                     trim(std::string_view(help).substr(help.find("\n\n"))),
                     fmt::join(command.examples, "\n  "));
}

/// The arguments that no option consumed. Throws if one of them looks like an unknown option.
std::vector<std::string> positional_arguments(const CLI::App& app) {
  std::vector<std::string> arguments;
  bool options_ended = false;
  for (const std::string& word : app.remaining()) {
    if (options_ended || word.size() < 2 || word[0] != '-' || is_digit(word[1])) {
      arguments.push_back(word);
    } else if (word == "--") {
      options_ended = true;
    } else {
      std::vector<std::string> known;
      for (const CLI::Option* option : app.get_options()) {
        for (const std::string& name : option->get_lnames()) known.push_back("--" + name);
      }
      const std::string name = word.substr(0, word.find('='));
      throw Error::usage(fmt::format("there is no option {}{}", quote_name(name), did_you_mean(name, known)));
    }
  }
  return arguments;
}

/// Assigns the positional arguments. This is not left to CLI11, which would read one like [a,b] as a list.
void take_positionals(const Command& command, std::span<const std::string> arguments) {
  for (const Option& option : command.options) {
    if (!option.is_positional()) continue;
    if (arguments.empty() && option.is_required()) {
      throw Error::usage(option.names + " is required; see --help");
    }
    const std::size_t count =
        option.repeats() ? arguments.size() : std::min<std::size_t>(1, arguments.size());
    for (const std::string& argument : arguments.first(count)) take_value(option, argument);
    arguments = arguments.subspan(count);
  }
  if (!arguments.empty())
    throw Error::usage(fmt::format("the argument {} is one too many", quote_name(arguments.front())));
}

ExitStatus run_command(const Command& command, std::span<const std::string> arguments) {
  CLI::App app;
  app.allow_extras();
  for (const Option& option : command.options) {
    if (!option.is_positional()) add_option(app, option);
  }
  try {
    app.parse(std::vector<std::string>(arguments.rbegin(), arguments.rend()));
  } catch (const CLI::CallForHelp&) {
    print_output(help_for(command));
    return ExitStatus::done;
  } catch (const CLI::ParseError& error) {
    // If a required option is missing because it is misspelt, this throws for the misspelling instead.
    positional_arguments(app);
    throw Error::usage(fmt::format("{}; see --help", error.what()));
  }
  take_positionals(command, positional_arguments(app));
  return command.run();
}

void take_program_option(const Option& option, std::span<const std::string> arguments) {
  if (option.arity == Option::Arity::flag) return option.take({});
  const std::size_t equals = arguments.front().find('=');
  if (equals != std::string::npos) return take_value(option, arguments.front().substr(equals + 1));
  take_value(option, arguments.size() > 1 ? arguments[1] : "");
}

}  // namespace

std::string synopsis_of(const Command& command) {
  std::string line = "sqlxml " + command.name;
  std::string required_options;
  for (const Option& option : command.options) {
    if (!option.is_positional()) {
      if (option.is_required()) required_options += " " + option.names + " " + option.value_name;
    } else if (option.arity == Option::Arity::many) {
      line += " [" + option.names + "...]";
    } else {
      line += " " + (option.choices.empty() ? option.names : option.value_name);
      if (option.arity == Option::Arity::one_or_more) line += "...";
    }
  }
  return line + required_options + " [OPTIONS]";
}

ExitStatus run_command_line(const std::vector<Command>& commands, std::span<const std::string> arguments) {
  if (arguments.empty()) {
    print_message(overview(commands));
    return ExitStatus::bad_usage;
  }
  const std::string& first = arguments.front();
  std::vector<std::string> known;
  for (const Option& option : program_options(commands)) {
    const std::vector<std::string_view> spellings = option.spellings();
    if (has_item(spellings, first.substr(0, first.find('=')))) {
      take_program_option(option, arguments);
      return ExitStatus::done;
    }
    known.emplace_back(spellings.back());
  }
  for (const Command& command : commands) {
    if (command.name == first) return run_command(command, arguments.subspan(1));
    known.push_back(command.name);
  }
  throw Error::usage(fmt::format("there is no command {}{}", quote_name(first), did_you_mean(first, known)));
}

}  // namespace sqlxml::cli
