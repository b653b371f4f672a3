#include "sources/mysql/src/option_files.hpp"

#include <algorithm>
#include <cstdlib>
#include <set>
#include <string_view>
#include <utility>

#include <unistd.h>

#include "base/internal/ascii.hpp"
#include "base/internal/input_buffer.hpp"
#include "base/internal/lists.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "base/internal/unicode.hpp"
#include "sqlxml/base/file.hpp"

namespace sqlxml::mysql {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view client_groups = "client client-server client-mariadb mysql mariadb-client sqlxml";
constexpr int max_include_depth = 10;

/// The text is not decoded, since old files have comments in Latin-1.
std::string bytes_of_file(const fs::path& path) {
  constexpr std::size_t max_bytes = std::size_t{1} << 20U;
  InputFile file(path);
  InputBuffer input(file);
  const std::string_view bytes = input.peek(max_bytes);
  if (bytes.size() >= max_bytes) throw Error("this is too large for an option file", {}, {.file = path});
  return std::string(bytes);
}

std::string_view take_line(std::string_view& text) {
  const std::string_view line = take_while(text, [](char c) { return c != '\r' && c != '\n'; });
  take(text, '\r');
  take(text, '\n');
  return line;
}

/// A comment starts at a # that is not in quotes.
std::string_view without_comment(std::string_view line) {
  char quote = 0;
  for (std::size_t i = 0; i < line.size(); ++i) {
    const char c = line[i];
    if (quote == 0 && c == '#') return line.substr(0, i);
    if (quote != 0 && c == '\\') {
      ++i;
    } else if (c == quote) {
      quote = 0;
    } else if (quote == 0 && (c == '\'' || c == '"')) {
      quote = c;
    }
  }
  return line;
}

/// A backslash before any other character stands for itself.
std::string option_value(std::string_view text) {
  if (text.size() > 1 && contains("'\"", text.substr(0, 1)) && text.back() == text.front())
    text = text.substr(1, text.size() - 2);
  constexpr std::string_view letters = "ntrbs\"'\\";
  constexpr std::string_view meanings = "\n\t\r\b \"'\\";
  std::string value;
  while (!text.empty()) {
    const bool is_escape = text.size() > 1 && text[0] == '\\' && contains(letters, text.substr(1, 1));
    value += is_escape ? meanings[letters.find(text[1])] : text[0];
    text.remove_prefix(is_escape ? 2 : 1);
  }
  return value;
}

Setting setting_in(std::string_view line, Position position) {
  const std::size_t equals = line.find('=');
  Setting setting{std::string(trim(line.substr(0, equals))), std::nullopt, std::move(position)};
  std::ranges::replace(setting.name, '_', '-');
  if (equals != std::string_view::npos) setting.value = option_value(trim(line.substr(equals + 1)));
  return setting;
}

/// No message quotes a line, since it may hold a password.
class OptionReader {
 public:
  OptionReader(std::string group_suffix, const DiagnosticHandler& on_warning)
      : group_suffix_(std::move(group_suffix)), on_warning_(on_warning) {}

  void read_if_there(const fs::path& path, int depth = 0) {
    std::error_code ignored;
    if (::access(path.c_str(), R_OK) == 0 && !fs::is_directory(path, ignored)) read(path, depth);
  }

  void read(const fs::path& path, int depth = 0) {
    const std::string bytes = bytes_of_file(path);
    const fs::file_status status = fs::status(path);
    if (fs::is_regular_file(status) && (status.permissions() & fs::perms::others_write) != fs::perms::none) {
      return warn(on_warning_, {"anyone may write to this option file, so it is not read",
                                std::string(sqlstate::warning),
                                {.file = path}});
    }
    std::string_view text = bytes;
    take(text, utf8_byte_order_mark);
    std::optional<bool> is_in_our_group;
    for (Position position{.file = path, .line = 1}; !text.empty(); ++*position.line) {
      const std::string_view line = trim(take_line(text));
      if (line.empty() || line.starts_with('#') || line.starts_with(';')) continue;
      if (line.starts_with('!')) {
        include(line, position, depth);
      } else if (line.starts_with('[') && contains(line, "]")) {
        is_in_our_group = is_our_group(to_lower(trim(line.substr(1, line.find(']') - 1))));
      } else if (line.starts_with('[') || !is_in_our_group) {
        throw Error("expected a group such as [client]", {}, position);
      } else if (*is_in_our_group) {
        settings_.push_back(setting_in(without_comment(line), position));
      }
    }
  }

  std::vector<Setting> take_settings() { return std::move(settings_); }

 private:
  bool is_our_group(std::string_view name) const {
    if (is_one_of(name, client_groups)) return true;
    return name.ends_with(group_suffix_) &&
           is_one_of(name.substr(0, name.size() - group_suffix_.size()), client_groups);
  }

  void include(std::string_view line, const Position& position, int depth) {
    take(line, '!');
    line = trim_left(line);
    const std::string_view directive = take_while(line, [](char c) { return !is_space(c); });
    const fs::path path = trim(line);
    if (!is_one_of(directive, "include includedir") || path.empty())
      throw Error("expected !include FILE or !includedir FOLDER", {}, position);
    if (depth == max_include_depth) throw Error("option files include each other too deeply", {}, position);
    if (directive == "include") return read_if_there(path, depth + 1);
    std::error_code ignored;
    std::set<fs::path> in_order;
    for (const fs::directory_entry& entry : fs::directory_iterator(path, ignored)) {
      if (entry.path().extension() == ".cnf") in_order.insert(entry.path());
    }
    for (const fs::path& file : in_order) read_if_there(file, depth + 1);
  }

  std::string group_suffix_;
  const DiagnosticHandler& on_warning_;
  std::vector<Setting> settings_;
};

}  // namespace

std::string environment_variable(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

std::vector<Setting> read_option_files(const OptionFiles& files, const DiagnosticHandler& on_warning) {
  if (!files.reads_any) return {};
  OptionReader reader(to_lower(files.group_suffix), on_warning);
  if (!files.only_file.empty()) {
    reader.read(files.only_file);
    return reader.take_settings();
  }
  reader.read_if_there("/etc/my.cnf");
  reader.read_if_there("/etc/mysql/my.cnf");
  fs::path installation = environment_variable("MARIADB_HOME");
  if (installation.empty()) installation = environment_variable("MYSQL_HOME");
  if (!installation.empty()) reader.read_if_there(installation / "my.cnf");
  if (!files.extra_file.empty()) reader.read(files.extra_file);
  if (const fs::path home = environment_variable("HOME"); !home.empty())
    reader.read_if_there(home / ".my.cnf");
  return reader.take_settings();
}

}  // namespace sqlxml::mysql
