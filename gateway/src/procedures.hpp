#pragma once

#include <span>

#include "gateway/src/batch.hpp"
#include "sqlxml/sources/source.hpp"
#include "tds/internal/reply.hpp"

namespace sqlxml::gateway {

/// Runs sqlxml_xsd or sqlxml_export, up to and with its return status.
void run_procedure(std::string_view name, std::span<const Argument> arguments, Source& source,
                   tds::Reply& reply);

}  // namespace sqlxml::gateway
