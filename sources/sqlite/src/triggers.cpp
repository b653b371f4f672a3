#include "sources/sqlite/src/triggers.hpp"

#include <algorithm>
#include <span>

#include "base/internal/ascii.hpp"
#include "base/internal/lists.hpp"
#include "sources/sqlite/src/sql_tokens.hpp"

namespace sqlxml::sqlite {
namespace {

/// The position of the BEGIN that opens a trigger's body. A table or a column can also be named BEGIN, but
/// then no statement follows the word.
std::size_t body_opener(std::span<const SqlToken> tokens) {
  bool is_past_event = false;
  for (std::size_t i = 0; i + 1 < tokens.size(); ++i) {
    is_past_event = is_past_event || tokens[i].is_word("ON");
    if (!is_past_event || !tokens[i].is_word("BEGIN")) continue;
    const SqlToken& verb = tokens[i + 1];
    if (!verb.is_quoted &&
        is_one_of_in_any_case(verb.text, "INSERT REPLACE UPDATE DELETE SELECT VALUES WITH"))
      return i;
  }
  return tokens.size();
}

/// The table that a trigger's statement writes to, or an empty string. Its position is fixed, because inside
/// a trigger such a statement has no WITH clause and no schema in the table's name.
std::string table_written_by(std::span<const SqlToken> statement) {
  const SqlToken& verb = statement.front();
  if (verb.is_quoted || !is_one_of_in_any_case(verb.text, "INSERT REPLACE UPDATE DELETE")) return {};
  std::size_t place = statement[1].is_word("OR") ? 3 : 1;
  if (!verb.is_word("UPDATE")) ++place;  // Past INTO or FROM.
  return place < statement.size() ? to_upper(statement[place].text) : std::string();
}

bool raises_ignore(std::span<const SqlToken> statement) {
  const auto is_ignore_in_brackets = [](const SqlToken& first, const SqlToken& second) {
    return first.is_mark('(') && second.is_word("IGNORE");
  };
  return std::ranges::adjacent_find(statement, is_ignore_in_brackets) != statement.end();
}

/// Skips the first three tokens, which are CREATE, TRIGGER and the name. The name could itself be "after".
void read_event(Trigger& trigger, std::span<const SqlToken> tokens) {
  for (const SqlToken& token : tokens.subspan(3)) {
    if (token.is_word("ON")) return;
    if (token.is_word("AFTER")) trigger.runs_after = true;
    if (token.is_word("DELETE")) trigger.event = Trigger::Event::deletion;
    if (token.is_word("UPDATE")) trigger.event = Trigger::Event::update;
  }
}

void split_definition(Trigger& trigger) {
  const std::vector<SqlToken> tokens = sql_tokens(trigger.sql);
  std::size_t first = body_opener(tokens) + 1;
  if (first >= tokens.size()) return;
  read_event(trigger, tokens);
  trigger.head = trigger.sql.substr(0, tokens[first].offset);
  for (std::size_t last = first + 1; last < tokens.size(); ++last) {
    if (!tokens[last].is_mark(';')) continue;
    const std::size_t start = tokens[first].offset;
    const auto statement = std::span(tokens).subspan(first, last + 1 - first);
    trigger.steps.push_back({trigger.sql.substr(start, tokens[last].offset + 1 - start),
                             table_written_by(statement), raises_ignore(statement)});
    first = last + 1;
    last = first;  // A statement has at least one token before its semicolon.
  }
}

}  // namespace

bool Trigger::writes(const std::string& other) const {
  return std::ranges::count(steps, other, &Step::written_table) > 0;
}

std::vector<Trigger> read_triggers(const Database& database) {
  std::vector<Trigger> triggers;
  Statement rows(database,
                 "SELECT name, tbl_name, sql FROM main.sqlite_schema WHERE type = 'trigger' ORDER BY rowid");
  while (rows.step()) {
    triggers.push_back({rows.text("name"), to_upper(rows.text("tbl_name")), rows.text("sql")});
    split_definition(triggers.back());
  }
  return triggers;
}

}  // namespace sqlxml::sqlite
