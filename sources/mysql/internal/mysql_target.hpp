#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "sources/internal/target.hpp"

namespace sqlxml::mysql {

/// The tables go into `database` if it is set, or else into the URL's. If that has none either, each of their
/// schemas is a database.
std::unique_ptr<Target> open_target(std::string_view url, const std::optional<std::string>& database,
                                    const DiagnosticHandler& on_warning);

}  // namespace sqlxml::mysql
