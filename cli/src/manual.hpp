#pragma once

#include <string>

#include "cli/src/command.hpp"

namespace sqlxml::cli {

/// sqlxml(1), in roff.
std::string manual_page(std::span<const Command> commands);

}  // namespace sqlxml::cli
