#include "sources/sqlite/internal/triggers.hpp"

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

bool is_guard(const Trigger::Step& step) { return step.written_table.empty() && step.may_skip_row; }

/// Whether a trigger's text shows that its statements for `index` cannot run without its other statements.
bool is_inseparable(const Trigger& trigger, const std::string& index) {
  // In a BEFORE trigger, a RAISE(IGNORE) that we kept would also cancel the insertion or deletion of the row.
  if (!trigger.runs_after && std::ranges::any_of(trigger.steps, &Trigger::Step::may_skip_row)) return true;
  // last_insert_rowid() may carry a value between statements for different tables.
  const auto writes_another = [&](const Trigger::Step& step) {
    return !step.written_table.empty() && step.written_table != index;
  };
  return words_of(trigger.sql).contains("LAST_INSERT_ROWID") &&
         std::ranges::any_of(trigger.steps, writes_another);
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

SuspendedTriggers::SuspendedTriggers(const Database& database, const std::vector<Trigger>& triggers,
                                     const std::string& table)
    : database_(database), table_(to_upper(table)) {
  for (const Trigger& trigger : triggers) {
    if (trigger.table == table_) triggers_.push_back(&trigger);
  }
  drop_all();
}

void SuspendedTriggers::write_only(const std::set<std::string>& tables) const {
  drop_all();
  if (tables.empty()) return;
  std::set<Trigger::Event> writing_events;
  for (const Trigger* trigger : triggers_) {
    // A RAISE(IGNORE) also stops the triggers that would run after its own, which are the older ones.
    const bool guards_others = trigger->runs_after && writing_events.contains(trigger->event) &&
                               std::ranges::any_of(trigger->steps, is_guard);
    const auto is_written = [&](const std::string& table) { return trigger->writes(table); };
    if (!guards_others && std::ranges::none_of(tables, is_written)) continue;
    if (trigger->runs_after) writing_events.insert(trigger->event);
    std::string body;
    for (const Trigger::Step& step : trigger->steps) {
      if (is_guard(step) || tables.contains(step.written_table)) body += step.sql + "\n";
    }
    database_.execute(trigger->head + body + "END");
  }
}

bool SuspendedTriggers::can_write_alone(const std::string& index, Trigger::Event event) const {
  std::set<std::string> others;
  bool can_stop_writer = false;  // Triggers fire from the newest to the oldest.
  for (const Trigger* trigger : triggers_) {
    if (trigger->event != event) continue;
    if (trigger->writes(index) && is_inseparable(*trigger, index)) return false;
    can_stop_writer = can_stop_writer || trigger->writes(index);
    for (const Trigger::Step& step : trigger->steps) {
      if (step.written_table.empty() || step.written_table == index) continue;
      if (step.may_skip_row && can_stop_writer) return false;
      others.insert(step.written_table);
    }
  }
  std::optional<TableUses> uses = uses_in_writing(index, event);
  if (!uses || !uses->written_by_triggers.contains(index)) return false;
  // Changes that the triggers make to their own table do not matter, since the imported rows have them
  // already.
  std::erase_if(uses->read_columns, [&](const TableColumn& column) { return column.table == table_; });
  return std::ranges::none_of(others, [&](const std::string& other) {
    const std::optional<TableUses> writer = uses_in_writing(other, event);
    return can_notice(uses->read_columns, writer ? writer->changed_columns : std::set{TableColumn{other}});
  });
}

/// What `event` on the suspended table reads and writes when only the statements for `table` run. It leaves
/// the triggers reduced to those statements.
std::optional<TableUses> SuspendedTriggers::uses_in_writing(const std::string& table,
                                                            Trigger::Event event) const {
  write_only({table});
  return event == Trigger::Event::deletion ? uses_of_delete(database_, table_)
                                           : uses_of_insert(database_, table_);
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
