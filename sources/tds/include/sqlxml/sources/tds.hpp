#pragma once

#include <memory>
#include <string_view>

#include "sqlxml/sources/source.hpp"
#include "sqlxml/tds/client.hpp"

namespace sqlxml {

struct TdsOptions {
  /// Applies only if the server is `sqlxml serve`, where a column's type depends on its values, as in SQLite.
  ValueInspection inspection = ValueInspection::on;
};

/// Connects to tds://USER@HOST:PORT/DATABASE?OPTIONS, with the password from the environment variable
/// SQLXML_PASSWORD. Everything is read in one transaction, which is never committed.
std::unique_ptr<Source> open_tds(std::string_view url, const TdsOptions& options = {});

std::unique_ptr<Source> open_tds(tds::ClientOptions login, const TdsOptions& options = {});

}  // namespace sqlxml
