#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "sqlxml/mapping/options.hpp"

// The commands and their options, described as plain data. The parser, the help, the man page and the shell
// completions are all made from it. Only command_line.cpp knows the parsing library, CLI11.
namespace sqlxml::cli {

enum class ExitStatus { done = 0, failed = 1, bad_usage = 2 };

struct Option {
  enum class Arity { flag, one, required, many, one_or_more };

  std::string names;       ///< "-o,--output", or in capitals for a positional argument.
  std::string value_name;  ///< Such as FILE.
  std::string help;
  Arity arity = Arity::one;
  std::function<void(const std::string&)> take{};  ///< Called with each value, or once for a flag.
  std::vector<std::string> choices{};
  std::string group = "Options";

  bool repeats() const { return arity == Arity::many || arity == Arity::one_or_more; }
  bool is_required() const { return arity == Arity::required || arity == Arity::one_or_more; }
  bool is_positional() const { return !names.starts_with('-'); }
  std::vector<std::string_view> spellings() const {
    const std::string_view all = names;
    const std::size_t comma = all.find(',');
    if (comma == std::string_view::npos) return {all};
    return {all.substr(0, comma), all.substr(comma + 1)};
  }
};

struct Command {
  std::string name;
  std::string summary;
  std::vector<std::string> examples;
  std::vector<Option> options;
  std::function<ExitStatus()> run;
};

// Functions that build options. An option stores its value in `target`, which must outlive it.

inline Option flag(std::string names, std::string help, std::function<void()> set) {
  return {
      std::move(names), {}, std::move(help), Option::Arity::flag, [set = std::move(set)](const std::string&) {
        set();
      }};
}

template <class Target>
Option single(std::string names, std::string value_name, std::string help, Target& target) {
  return {std::move(names), std::move(value_name), std::move(help), Option::Arity::one,
          [&target](const std::string& value) { target = value; }};
}

inline Option required(Option option) {
  option.arity = option.repeats() ? Option::Arity::one_or_more : Option::Arity::required;
  return option;
}

inline Option repeated(std::string names, std::string value_name, std::string help,
                       std::vector<std::string>& target) {
  return {std::move(names), std::move(value_name), std::move(help), Option::Arity::many,
          [&target](const std::string& value) { target.push_back(value); }};
}

template <class Enum>
using Choices = std::vector<std::pair<std::string, Enum>>;

template <class Enum, class Target>
Option choice(std::string names, std::string help, const Choices<Enum>& choices, Target& target) {
  Option option{std::move(names), {}, std::move(help)};
  for (const auto& entry : choices) {
    option.choices.push_back(entry.first);
    option.value_name += (option.value_name.empty() ? "" : "|") + entry.first;
  }
  option.take = [choices, &target](const std::string& word) {
    for (const auto& [spelling, meaning] : choices) {
      if (spelling == word) target = meaning;
    }
  };
  return option;
}

inline void add_group(Command& command, const std::string& group, std::vector<Option> options) {
  for (Option& option : options) {
    option.group = group;
    command.options.push_back(std::move(option));
  }
}

inline Option compat_option(std::string help, Compat& target) {
  return choice<Compat>("--compat", std::move(help), {{"iso", Compat::iso}, {"dotnet", Compat::dotnet}},
                        target);
}

Command xsd_command();
Command export_command();
Command shape_command();
Command import_command();
Command validate_command();
Command convert_command();
Command inspect_command();
Command name_command();
Command clr_command();
Command serve_command();

/// The options that are given instead of a command, such as --version. `commands` must outlive them.
std::vector<Option> program_options(std::span<const Command> commands);
std::string synopsis_of(const Command& command);
std::string overview(std::span<const Command> commands);

/// Parses the arguments and runs the command that they name. Throws a usage error if they are wrong.
ExitStatus run_command_line(const std::vector<Command>& commands, std::span<const std::string> arguments);

}  // namespace sqlxml::cli
