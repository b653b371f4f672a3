#include "sources/script/src/dialect.hpp"

#include <algorithm>
#include <array>

#include "base/internal/ascii.hpp"
#include "base/internal/bytes.hpp"
#include "base/internal/unicode.hpp"
#include "sources/dialects/internal/mysql_types.hpp"
#include "sources/dialects/internal/other_types.hpp"
#include "sources/dialects/internal/postgres_types.hpp"
#include "sources/dialects/internal/sqlite_types.hpp"

namespace sqlxml::script {
namespace {

// Markers and hints are matched against the script's skeleton, which `skeleton_of` makes.
constexpr auto dialects = std::to_array<Dialect>({
    {
        .id = SqlDialect::standard,
        .type_named = standard_type,
        .folding = Folding::upper,
        .default_schema = "PUBLIC",
        .has_nested_comments = true,
        .records_collations = true,
        .markers = " MULTISET | BINARY LARGE OBJECT ",
        .hints = " ROW ( | ARRAY [ | CHARACTER LARGE OBJECT | FINAL | INTERVAL YEAR ( | INTERVAL DAY ( ",
    },
    {
        .id = SqlDialect::postgresql,
        .type_named = postgres_type,
        .folding = Folding::lower,
        .default_schema = "public",
        .has_dollar_quotes = true,
        .has_nested_comments = true,
        .command_symbols = "\\",
        .records_collations = true,
        .markers = "-- POSTGRESQL DATABASE| PG_CATALOG . | FROM STDIN |\n \\ C |\n \\ CONNECT | PLPGSQL | "
                   "CREATE EXTENSION ",
        .hints = " SERIAL | BIGSERIAL | SMALLSERIAL | BYTEA | JSONB | TIMESTAMPTZ | TIMETZ | : : | [ ] | "
                 "INHERITS | PARTITION OF | AS ENUM | TEXT |"
                 " UUID | OWNER TO | $$| SEARCH_PATH | INET | INT4 | INT8 | NEXTVAL ( | IF EXISTS | IF NOT "
                 "EXISTS | BOOL | E '' |\n \\ ",
    },
    {
        .id = SqlDialect::sql_server,
        .type_named = sql_server_type,
        .folding = Folding::keep,
        .default_schema = "dbo",
        .has_bracket_names = true,
        .has_nested_comments = true,
        .batch_separator = "GO",
        .needs_semicolons = false,
        .routines_end_with_batch = true,
        .command_symbols = ":!",
        .keeps_crlf_in_strings = true,
        .plus_joins_strings = true,
        .records_collations = true,
        .lists_identity_columns = false,
        .lists_generated_columns = false,
        .identity_follows_values = true,
        .markers =
            "\n GO \n| [ DBO ] | DBO . | IDENTITY_INSERT | ANSI_NULLS | NOCOUNT | NONCLUSTERED | ( MAX ) ",
        .hints = " NVARCHAR | UNIQUEIDENTIFIER | DATETIME2 | DATETIMEOFFSET | SMALLDATETIME | INT IDENTITY | "
                 "IDENTITY ( 1 , | GETDATE ( |"
                 " CLUSTERED | TABLE [ | NTEXT | SMALLMONEY | ROWVERSION | HIERARCHYID | DATETIME | BIT NOT "
                 "| BIT NULL | BIT , ",
    },
    {
        .id = SqlDialect::mysql,
        .type_named = mysql_type,
        .folding = Folding::keep,
        .default_schema = "",
        .has_backquote_names = true,
        .has_backslash_escapes = true,
        .has_mysql_comments = true,
        .command_symbols = "\\",
        .command_words = "SOURCE",
        .identity_follows_values = true,
        .markers =
            "-- MYSQL DUMP|-- MARIADB DUMP|-- PHPMYADMIN| ENGINE = | AUTO_INCREMENT |/*!|\n DELIMITER | "
            "UTF8MB4 | LOCK TABLES ",
        .hints = " ` | UNSIGNED | TINYINT ( | INT ( | MEDIUMINT | LONGTEXT | MEDIUMTEXT | LONGBLOB | CHARSET "
                 "|\n USE | SET NAMES | , KEY | ` ( | ` ; ",
    },
    {
        .id = SqlDialect::oracle,
        .type_named = oracle_type,
        .folding = Folding::upper,
        .default_schema = "PUBLIC",
        .batch_separator = "/",
        .routines_end_with_batch = true,
        .command_symbols = "@",
        .command_words = "REM REMARK PROMPT PRO SET SPOOL SPO CONNECT CONN DISCONNECT DEFINE DEF UNDEFINE "
                         "WHENEVER EXIT QUIT SHOW COLUMN COL ACCEPT PAUSE START DESC DESCRIBE HOST VARIABLE "
                         "VAR PRINT CLEAR TTITLE BTITLE BREAK COMPUTE TIMING EXEC EXECUTE",
        .empty_string_is_null = true,
        .markers = " VARCHAR2 | NVARCHAR2 | SET DEFINE OFF | XMLTYPE | BINARY_DOUBLE ",
        .hints = " NUMBER ( | NUMBER , | NUMBER NOT | NUMBER ) | NUMBER PRIMARY | TO_DATE ( | SYSDATE |\n "
                 "REM |\n PROMPT |\n / \n| RAW ( ",
    },
    {
        .id = SqlDialect::db2,
        .type_named = db2_type,
        .folding = Folding::upper,
        .default_schema = "PUBLIC",
        .has_nested_comments = true,
        .command_symbols = "!",
        .markers =
            "DB2LOOK|--#SET TERMINATOR| FOR BIT DATA | VARGRAPHIC | DBCLOB | ORGANIZE BY | USERSPACE1 | "
            "NOT NULL WITH DEFAULT ",
        .hints = " DECFLOAT | GRAPHIC ( | WITH DEFAULT |\n CONNECT TO | CURRENT TIMESTAMP | CURRENT DATE | "
                 "OCTETS ) ",
    },
    {
        .id = SqlDialect::sqlite,
        .type_named = sqlite::declared_type,
        .folding = Folding::keep,
        .default_schema = "main",
        .has_bracket_names = true,
        .has_backquote_names = true,
        .command_symbols = ".",
        .lists_generated_columns = false,
        .identity_follows_values = true,
        .markers = "\n PRAGMA | AUTOINCREMENT | WITHOUT ROWID | SQLITE_SEQUENCE ",
        .hints = " BEGIN TRANSACTION ; | INTEGER PRIMARY KEY | ) STRICT | INSERT OR | BLOB | DATETIME ",
    },
});

bool is_word_part(char c) { return is_letter(c) || is_digit(c) || c == '_' || c == '$'; }

void skip_past(std::string_view& script, std::string_view end) {
  script.remove_prefix(std::min(script.size(), std::min(script.find(end), script.size()) + end.size()));
}

/// Moves one word or symbol from the script to the skeleton. If text follows that is not SQL, it is skipped:
/// the rest of a REM or PROMPT line, or the rows of a COPY.
void take_into_skeleton(std::string_view& script, std::string& skeleton) {
  const std::string word =
      to_upper(is_word_part(script.front()) ? take_while(script, is_word_part) : script.substr(0, 1));
  if (!is_word_part(word.front())) script.remove_prefix(1);
  if (skeleton.ends_with("\n ") && (word == "REM" || word == "PROMPT"))
    take_while(script, [](char c) { return c != '\n'; });
  skeleton += word + " ";
  if (skeleton.ends_with(" FROM STDIN ")) skip_past(script, "\n\\.");
}

/// Normalizes a script for detection: it is put in upper case, with one space after every word and symbol.
/// The contents of strings and of names in double quotes are dropped, since they could look like anything. So
/// are comments, except those at the top, which may be a dump's heading.
std::string skeleton_of(std::string_view script) {
  std::string skeleton = "\n ";
  bool is_heading = true;
  while (!script.empty()) {
    if (script.starts_with("--")) {
      const std::string_view comment = take_while(script, [](char c) { return c != '\n'; });
      if (is_heading || comment.starts_with("--#")) skeleton += to_upper(comment);
    } else if (take(script, "/*")) {
      if (script.starts_with('!')) skeleton += "/*! ";
      skip_past(script, "*/");
    } else if (take(script, '\n')) {
      skeleton += "\n ";
    } else if (take(script, '\'')) {
      skeleton += "'' ";
      skip_past(script, "'");
    } else if (take(script, '"')) {
      skeleton += "\"\" ";
      skip_past(script, "\"");
    } else if (is_space(script.front())) {
      script.remove_prefix(1);
    } else if (const std::size_t size = unicode_space_size(script); size > 0) {
      script.remove_prefix(size);
    } else {
      take_into_skeleton(script, skeleton);
      is_heading = false;
    }
  }
  return skeleton + "\n";
}

int count_found(std::string_view skeleton, std::string_view list) {
  int count = 0;
  while (!list.empty()) {
    if (contains(skeleton, take_while(list, [](char c) { return c != '|'; }))) ++count;
    take(list, '|');
  }
  return count;
}

}  // namespace

const Dialect& dialect_of(SqlDialect id) { return *std::ranges::find(dialects, id, &Dialect::id); }

const Dialect& detect_dialect(std::string_view start) {
  if (start.starts_with(standard_heading)) return dialect_of(SqlDialect::standard);
  const std::string skeleton = skeleton_of(start);
  // SQLite keeps whatever type names it was given, so its dumps can have the markers of any other dialect.
  if (skeleton.starts_with("\n PRAGMA ")) return dialect_of(SqlDialect::sqlite);
  const Dialect* best = &dialects.front();
  std::pair<int, int> best_score;
  for (const Dialect& dialect : dialects) {
    const std::pair score(count_found(skeleton, dialect.markers), count_found(skeleton, dialect.hints));
    if (score <= best_score) continue;
    best = &dialect;
    best_score = score;
  }
  return *best;
}

std::size_t unicode_space_size(std::string_view text) {
  if (text.empty() || octet(text.front()) < 0x80) return 0;
  const auto first = decode_utf8(text);
  const char32_t c = first.code_point;
  const bool is_blank =
      c == 0xA0 || (c >= 0x2000 && c <= 0x200B) || c == 0x202F || c == 0x3000 || c == 0xFEFF;
  return first.is_valid && is_blank ? first.size : 0;
}

}  // namespace sqlxml::script
