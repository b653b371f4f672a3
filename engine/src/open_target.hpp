#pragma once

#include "sources/internal/target.hpp"
#include "sqlxml/sources/source.hpp"

namespace sqlxml {

/// Opens postgresql://..., mysql://..., or an SQLite file that need not exist. `schema` is that of
/// ImportOptions.
std::unique_ptr<Target> open_target(std::string_view location, const std::optional<std::string>& schema,
                                    const DiagnosticHandler& on_warning);

/// The same database for reading. It must exist.
std::unique_ptr<Source> open_target_as_source(std::string_view location);

}  // namespace sqlxml
