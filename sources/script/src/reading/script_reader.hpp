// The script reader works out which tables and rows an SQL script would leave in an empty database, without
// running it on one. It reads the script once, as a stream:
//
//     bytes --> ScriptText --> Lexer --> Parser --> statement readers --> Model: tables, types, settings
//                                                          |                |
//                                                       Literals            | at the end of the script
//                                                          |                v
//                                                        assign --> Spool --> ScriptSource --> row batches
//
//   script_text       finds the encoding, and decodes strings and names to UTF-8
//   lexer             splits the bytes into tokens
//   parser            adds look-ahead, and steps such as `accept` and `expect`; it builds no syntax tree
//   script_reader     recognizes each statement, calls its reader, and handles failures
//   statements.hpp    declares the readers, which change the model as they parse
//   model             holds everything that the script has defined
//   spool             holds the rows
//   script_source     presents the finished model as a Source
//
// The dialect is chosen once, before the first token: the user names it, or `detect_dialect` guesses it from
// the first 512 KiB. All dialects share one grammar, which consults the Dialect where they differ.
//
// No row can be exported until the script ends, because a later statement may still add rows, or alter or
// drop the table. So each row is converted to typed values and appended to the spool, which is mostly a
// temporary file. ALTER TABLE never rewrites the spool: each column keeps its slot in the stored rows.
//
// Most statements in a dump do not affect tables or rows, and are skipped. A reader that cannot understand
// its statement throws Unreadable. That is fatal if a table or wanted rows would be lost; --skip-unreadable
// makes it a warning. If nothing would be lost, nothing is reported. When it is not fatal, the rest of the
// statement is skipped, and what the reader had already changed stays. A sqlxml::Error, as for an unclosed
// quote, is always fatal, because the next statement cannot be found.
#pragma once

#include "sources/script/src/reading/statements.hpp"

namespace sqlxml::script {

/// Applies every statement of a script to the model.
void read_statements(Context context);

}  // namespace sqlxml::script
