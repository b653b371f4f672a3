#include "cli/src/manual.hpp"

#include <utility>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "sqlxml/base/version.hpp"

namespace sqlxml::cli {
namespace {

constexpr std::string_view manual_description = R"(.SH DESCRIPTION
.B sqlxml
turns an SQL database into XML and an XML Schema, by ISO 9075-14 (SQL/XML).
It writes, reads and converts text XML, MS-BINXML and MC-NBFX,
and loads them back into SQLite or PostgreSQL.
.PP
Data goes to standard output unless
.B \-o
is given, and messages go to standard error.
An output file appears only once it is complete.
The file
.B \-
is standard input, and the format of an input is detected from its content.
.SH OPTIONS
)";

constexpr std::string_view manual_ending = R"(.SH ENVIRONMENT
.TP
.B SQLXML_PASSWORD
The password of a tds:// source, and the one that
.B serve
requires of its clients.
.TP
.B SOURCE_DATE_EPOCH
The time that a script's clock shows, in seconds since 1970. It also fixes the UUIDs that a script generates.
.TP
.B TMPDIR
The folder for temporary copies of a script's rows, or of a database from standard input.
.PP
A postgresql:// source also follows the variables of libpq, such as PGPASSWORD.
A mysql:// source follows the option files of the mysql client, and MYSQL_PWD.
.SH EXIT STATUS
.TP
.B 0
Done, perhaps with warnings.
.TP
.B 1
Bad data, or a job that failed.
.TP
.B 2
Bad usage.
.SH SEE ALSO
.BR psql (1),
.BR sqlite3 (1),
.BR xmllint (1),
and the full manual, which is installed in share/doc/sqlxml.
)";

std::string roff(std::string_view text) {
  std::string escaped = text.starts_with('.') ? "\\&" : "";
  for (const char c : text) {
    switch (c) {
      case '\\': escaped += "\\e"; break;
      case '-': escaped += "\\-"; break;
      case '\'': escaped += "\\(aq"; break;
      default: escaped += c;
    }
  }
  return escaped;
}

std::string entry_of(const Option& option) {
  std::string heading =
      fmt::format("\\fB{}\\fR", roff(fmt::format("{}", fmt::join(option.spellings(), ", "))));
  if (!option.is_positional() && !option.value_name.empty())
    heading += fmt::format(" \\fI{}\\fR", roff(option.value_name));
  return fmt::format(".TP\n{}\n{}\n", heading, roff(option.help));
}

std::string section_of(const Command& command) {
  std::string text = fmt::format(".SH SQLXML {}\n{}.\n", to_upper(command.name), roff(command.summary));
  std::string_view group = command.options.front().group;
  for (const Option& option : command.options) {
    if (option.group != group) text += fmt::format(".SS {}\n", option.group);
    group = option.group;
    text += entry_of(option);
  }
  text += ".SS Examples\n.EX\n";
  for (const std::string& example : command.examples) text += roff(example) + "\n";
  return text + ".EE\n";
}

}  // namespace

std::string manual_page(std::span<const Command> commands) {
  std::string page = fmt::format(
      ".TH SQLXML 1 \"\" \"sqlxml {}\"\n.SH NAME\nsqlxml \\- map SQL data to XML and XML Schema\n.SH "
      "SYNOPSIS\n.nf\n",
      version());
  for (const Command& command : commands) page += roff(synopsis_of(command)) + "\n";
  page.append(".fi\n").append(manual_description);
  for (const Option& option : program_options(commands)) page += entry_of(option);
  for (const Command& command : commands) page += section_of(command);
  return page.append(manual_ending);
}

}  // namespace sqlxml::cli
