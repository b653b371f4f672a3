#pragma once

#include <memory>
#include <string_view>

#include "sqlxml/sources/source.hpp"
#include "sqlxml/tds/client.hpp"

namespace sqlxml {

struct TdsOptions {
  ValueInspection inspection = ValueInspection::on;  ///< For `sqlxml serve`, whose types are SQLite's.
};

/// Connects to tds://USER@HOST:PORT/DATABASE?OPTIONS, with the password in SQLXML_PASSWORD. All is read in
/// one transaction, which is never committed.
std::unique_ptr<Source> open_tds(std::string_view url, const TdsOptions& options = {});

std::unique_ptr<Source> open_tds(tds::ClientOptions login, const TdsOptions& options = {});

}  // namespace sqlxml
