// Reads the option files of the mysql client.
//
// Connector/C has a reader too, but it does not agree with the client. It takes `ssl-verify-server-cert`
// without a value for "off", keeps a comment after a value, and reads only my.cnf of an included folder.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "sqlxml/base/error.hpp"

namespace sqlxml::mysql {

struct Setting {
  std::string name;  ///< With hyphens for underscores.
  std::optional<std::string> value;
  Position position{};  ///< Empty for a setting of a URL.
};

struct OptionFiles {
  bool reads_any = true;
  std::filesystem::path only_file{};   ///< If this is set, it is read in place of all others.
  std::filesystem::path extra_file{};  ///< It is read just before the user's own file.
  std::string group_suffix{};          ///< Each group is also read under its name with this ending.
};

/// The settings of the client's groups, in the order in which they are read. A later one overrides an
/// earlier.
std::vector<Setting> read_option_files(const OptionFiles& files, const DiagnosticHandler& on_warning);

/// Empty if the variable is not set.
std::string environment_variable(const char* name);

}  // namespace sqlxml::mysql
