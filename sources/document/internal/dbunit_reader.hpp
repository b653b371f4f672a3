#pragma once

#include <functional>
#include <memory>
#include <span>

#include "sqlxml/xml/events.hpp"

namespace sqlxml::document {

/// Gets the names of a table and all its columns, as the flat form would have them, after the table's rows.
using DbUnitTableHandler = std::function<void(const Name& table, std::span<const Name> columns)>;

/// Passes on the events of `reader`, but gives a document in DbUnit's full form as one in its flat form. In
/// the full form only a value's place says which column it is in, and no shape can describe that:
///
///     <table name="t"><column>a</column><column>b</column>
///       <row><value>1</value><null/></row>                          <t a="1"/>
///     </table>
///
/// `reader` must outlive the result.
std::unique_ptr<XmlReader> with_flat_dbunit(XmlReader& reader, DbUnitTableHandler on_table = {});

}  // namespace sqlxml::document
