#include "sources/sqlite/src/triggers.hpp"

#include <algorithm>
#include <span>

#include "base/src/ascii.hpp"
#include "sources/sqlite/src/sql_tokens.hpp"

namespace sqlxml::sqlite {
namespace {

/// The place of the BEGIN that opens the body. The word can also be the name of a table or a column, but no
/// statement follows it then.
std::size_t body_opener(std::span<const SqlToken> tokens) {
  bool is_past_event = false;
  for (std::size_t i = 0; i + 1 < tokens.size(); ++i) {
    is_past_event = is_past_event || tokens[i].is_word("ON");
    if (!is_past_event || !tokens[i].is_word("BEGIN")) continue;
    for (const char* verb : {"INSERT", "REPLACE", "UPDATE", "DELETE", "SELECT", "VALUES", "WITH"}) {
      if (tokens[i + 1].is_word(verb)) return i;
    }
  }
  return tokens.size();
}

/// Inside a trigger, a statement that writes has no WITH before it and no schema in its table's name.
std::string table_written_by(std::span<const SqlToken> statement) {
  const SqlToken& verb = statement.front();
  if (!verb.is_word("INSERT") && !verb.is_word("REPLACE") && !verb.is_word("UPDATE") &&
      !verb.is_word("DELETE"))
    return {};
  std::size_t place = statement[1].is_word("OR") ? 3 : 1;
  if (!verb.is_word("UPDATE")) ++place;  // Past INTO or FROM.
  return place < statement.size() ? to_upper(statement[place].text) : std::string();
}

void split_body(Trigger& trigger) {
  const std::vector<SqlToken> tokens = sql_tokens(trigger.sql);
  std::size_t first = body_opener(tokens) + 1;
  if (first >= tokens.size()) return;
  trigger.head = trigger.sql.substr(0, tokens[first].offset);
  for (std::size_t last = first + 1; last < tokens.size(); ++last) {
    if (!tokens[last].is_mark(';')) continue;
    const std::size_t start = tokens[first].offset;
    trigger.steps.push_back({trigger.sql.substr(start, tokens[last].offset + 1 - start),
                             table_written_by(std::span(tokens).subspan(first, last + 1 - first))});
    first = ++last;
  }
}

}  // namespace

bool Trigger::writes(const std::string& other) const {
  return std::ranges::count(steps, other, &Step::written_table) > 0;
}

bool Trigger::entangles(const std::string& other) const {
  const bool passes_rowids_on = words_of(sql).contains("LAST_INSERT_ROWID");
  for (const Step& step : steps) {
    if (step.written_table != other) continue;
    const std::set<std::string> words = words_of(step.sql);
    for (const Step& rest : steps) {
      if (rest.written_table.empty() || rest.written_table == other) continue;
      if (passes_rowids_on || words.contains(rest.written_table)) return true;
    }
  }
  return false;
}

bool Trigger::looks_up_for(const std::string& other) const {
  return std::ranges::any_of(steps, [&](const Step& step) {
    return step.written_table == other && words_of(head + step.sql).contains("SELECT");
  });
}

std::vector<Trigger> read_triggers(const Database& database) {
  std::vector<Trigger> triggers;
  Statement rows(database,
                 "SELECT name, tbl_name, sql FROM main.sqlite_schema WHERE type = 'trigger' ORDER BY rowid");
  while (rows.step())
    split_body(triggers.emplace_back(Trigger{rows.text(0), to_upper(rows.text(1)), rows.text(2)}));
  return triggers;
}

SuspendedTriggers::SuspendedTriggers(const Database& database, const std::vector<Trigger>& triggers,
                                     const std::string& table)
    : database_(database) {
  for (const Trigger& trigger : triggers) {
    if (equal_ignoring_case(trigger.table, table)) triggers_.push_back(&trigger);
  }
  drop_all();
}

void SuspendedTriggers::write_only(const std::set<std::string>& tables) const {
  drop_all();
  for (const Trigger* trigger : triggers_) {
    const auto is_written = [&](const std::string& table) { return trigger->writes(table); };
    if (std::ranges::none_of(tables, is_written)) continue;
    std::string body;
    for (const Trigger::Step& step : trigger->steps) {
      const bool is_guard = step.written_table.empty() && words_of(step.sql).contains("IGNORE");
      if (is_guard || tables.contains(step.written_table)) body += step.sql + "\n";
    }
    database_.execute(trigger->head + body + "END");
  }
}

bool SuspendedTriggers::can_write_only(const std::string& table) const {
  return std::ranges::none_of(triggers_, [&](const Trigger* trigger) { return trigger->entangles(table); });
}

void SuspendedTriggers::restore() const {
  drop_all();
  for (const Trigger* trigger : triggers_) database_.execute(trigger->sql);
}

void SuspendedTriggers::drop_all() const {
  for (const Trigger* trigger : triggers_)
    database_.execute("DROP TRIGGER IF EXISTS " + main_table(trigger->name));
}

}  // namespace sqlxml::sqlite
