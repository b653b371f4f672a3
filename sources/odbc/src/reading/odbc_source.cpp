// Connects with the settings that each driver needs, and chooses the source for its database.

#include <array>
#include <memory>
#include <string>
#include <string_view>

#include "base/internal/ascii.hpp"
#include "base/internal/unicode.hpp"
#include "sources/odbc/src/reading/sources.hpp"
#include "sqlxml/sources/odbc.hpp"

namespace sqlxml::odbc {
namespace {

struct DriverSetting {
  std::string_view driver;  ///< A substring of the driver's file name.
  std::string_view key;
  std::string_view value;
  bool is_forced = false;  ///< Whether it overrides the user's value, because no other value works.
};

// These keep a driver from buffering a whole result, and from changing characters or dropping digits.
constexpr auto driver_settings = std::to_array<DriverSetting>({
    {"psqlodbc", "UseDeclareFetch", "1"},
    {"psqlodbc", "Fetch", "2000"},
    {"psqlodbc", "BoolsAsChar", "0"},
    {"psqlodbc", "LFConversion", "0"},
    {"psqlodbc", "ReadOnly", "0", true},      // It would refuse SET. The transaction is read-only anyway.
    {"psqlodbc", "Protocol", "7.4-2", true},  // An error then undoes its statement, not the transaction.
    {"maodbc", "FORWARDONLY", "1"},
    {"maodbc", "STREAMRS", "1"},
    {"maodbc", "CHARSET", "utf8mb4", true},
    {"maodbc", "EDSERVER", "1"},
    {"myodbc", "NO_CACHE", "1"},
    {"sqlite3odbc", "StepAPI", "1"},
});

constexpr std::string_view access_product = "MDBTOOLS";

/// The drivers named here take UTF-8, and may have no wide functions. unixODBC would then convert our wide
/// text by the locale, and garble everything but ASCII.
TextEncoding encoding_for(std::string_view product, std::string_view driver) {
  const bool is_narrow = product == "SQLite" || product == access_product || contains(driver, "psqlodbca");
  return is_narrow ? TextEncoding::utf8 : TextEncoding::wide;
}

std::unique_ptr<Connection> connect_to_unknown_driver(std::string_view text) {
  if (!is_ascii(text)) {
    // The narrow form comes first, since SQLite's driver would create a file with a garbled name.
    try {
      return std::make_unique<Connection>(text, TextEncoding::utf8);
    } catch (const Error&) {
      return std::make_unique<Connection>(text, TextEncoding::wide);
    }
  }
  return std::make_unique<Connection>(text, TextEncoding::wide);
}

std::string missing_settings(std::string_view text, std::string_view driver) {
  std::string given = ";" + to_upper(text);
  std::erase(given, ' ');
  std::string settings;
  for (const DriverSetting& setting : driver_settings) {
    const bool is_given = contains(given, ";" + to_upper(setting.key) + "=");
    if (contains(driver, setting.driver) && (setting.is_forced || !is_given))
      settings.append(";").append(setting.key).append("=").append(setting.value);
  }
  return settings;
}

/// Connects with the settings and the encoding that the driver needs. With a DSN the driver is unknown until
/// we have connected, so this may connect twice.
std::unique_ptr<Connection> connect_for_streaming(std::string_view text) {
  std::unique_ptr<Connection> connection = connect_to_unknown_driver(text);
  const std::string driver = connection->info(SQL_DRIVER_NAME);
  const std::string settings = missing_settings(text, driver);
  const TextEncoding encoding = encoding_for(connection->info(SQL_DBMS_NAME), driver);
  if (settings.empty() && encoding == connection->handle().encoding()) return connection;
  connection.reset();
  return std::make_unique<Connection>(std::string(text.substr(0, text.find_last_not_of("; ") + 1)) + settings,
                                      encoding);
}

}  // namespace
}  // namespace sqlxml::odbc

std::unique_ptr<sqlxml::Source> sqlxml::open_odbc(std::string_view connection, const OdbcOptions& options) {
  std::unique_ptr<odbc::Connection> opened = odbc::connect_for_streaming(connection);
  const std::string product = opened->info(SQL_DBMS_NAME);
  if (product == "PostgreSQL") return odbc::make_postgres_source(std::move(opened), options);
  if (product == "MariaDB" || product == "MySQL") return odbc::make_mysql_source(std::move(opened));
  if (product == odbc::access_product) return odbc::make_access_source(std::move(opened));
  return odbc::make_generic_source(std::move(opened), options);
}
