#include "sources/sqlite/src/loading/suspended_triggers.hpp"

#include <algorithm>

#include "base/internal/ascii.hpp"
#include "sources/sqlite/src/sql_tokens.hpp"

namespace sqlxml::sqlite {
namespace {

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
