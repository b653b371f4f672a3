#pragma once

#include <memory>

#include "sqlxml/xml/events.hpp"

namespace sqlxml::document {

/// Passes on the events of `reader`, but gives a document in DbUnit's full form as one in its flat form. In
/// the full form only a value's place says which column it is in, and no shape can describe that:
///
///     <table name="t"><column>a</column><column>b</column>
///       <row><value>1</value><null/></row>                          <t a="1"/>
///     </table>
///
/// `reader` must outlive the result.
std::unique_ptr<XmlReader> with_flat_dbunit(XmlReader& reader);

}  // namespace sqlxml::document
