#pragma once

#include <string>

#include "cli/src/command.hpp"

// Scripts that complete the commands, their options and the options' choices.
namespace sqlxml::cli {

std::string bash_completion(std::span<const Command> commands);
std::string zsh_completion(std::span<const Command> commands);

}  // namespace sqlxml::cli
