#pragma once

#include <deque>
#include <map>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "sources/document/internal/survey.hpp"
#include "sources/document/src/outline.hpp"

namespace sqlxml::document {

struct ChosenTable;

/// One place of a table's rows inside those of another, or of itself.
struct Nesting {
  const OutlineChild* edge;
  const ChosenTable* parent;
  std::vector<std::string> steps;  ///< From the parent's element to the rows.
};

struct ChosenTable {
  const OutlineElement* element;
  std::string name{};
  std::vector<Nesting> nestings{};
  bool is_outermost = false;    ///< Whether some of its rows are inside no others.
  bool is_interleaved = false;  ///< Whether those are mixed with the outermost rows of another table.
};

/// Which elements of an outline are rows, and what their tables are called.
class TableChoice {
 public:
  TableChoice(const Outline& outline, const LayoutOptions& options);

  /// Outer tables come first.
  const std::deque<ChosenTable>& tables() const { return tables_; }

  /// Returns null if the element is no row.
  const ChosenTable* table_of(const OutlineElement& element) const;

 private:
  void count_edges(const OutlineElement& element);
  bool is_table(const OutlineChild& edge, bool is_outside_rows) const;
  void follow_existing(const OutlineElement& element, const OutlineElement* row,
                       std::vector<std::string>& steps);
  const Table* existing_table_for(const OutlineChild& edge, const OutlineElement* row,
                                  std::span<const std::string> steps) const;
  std::vector<std::string> earlier_names_of(const OutlineElement& element, bool is_rows_anyway) const;
  bool has_outside(const OutlineElement& element, bool wants_tables) const;
  void choose_holder(const OutlineChild& root);
  void add_tables(const OutlineElement& element, const ChosenTable* table, std::vector<std::string>& steps);
  void note_interleaving(const OutlineElement& element);
  void give_names();

  const LayoutOptions& options_;
  std::map<const OutlineElement*, std::size_t> edge_counts_;
  /// These are rows only to hold values that are outside all others.
  std::set<const OutlineElement*> holders_;
  std::map<const OutlineElement*, const Table*> existing_;  ///< The tables that earlier documents have made.
  // The tables that an empty database would get.
  std::map<const OutlineElement*, std::string> unaided_names_;
  std::map<std::string, const OutlineElement*> unaided_owners_;
  std::deque<ChosenTable> tables_;
  std::map<const OutlineElement*, ChosenTable*> by_element_;
};

/// Whether an element has values of its own, apart from those of its children.
bool has_own_values(const OutlineElement& element);

}  // namespace sqlxml::document
