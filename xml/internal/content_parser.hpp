#pragma once

#include <memory>
#include <string_view>

#include "sqlxml/xml/events.hpp"

namespace sqlxml {

/// Parses values of the SQL type XML, one after another, with one parser.
class ContentParser {
 public:
  ContentParser();
  ContentParser(const ContentParser&) = delete;
  ContentParser& operator=(const ContentParser&) = delete;
  ~ContentParser();

  /// Delivers what can stand inside an element: entities are expanded, and a declaration and a DOCTYPE
  /// are left out. Throws if `utf8` is malformed.
  void parse(std::string_view utf8, XmlHandler& handler);

  bool is_well_formed(std::string_view utf8);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace sqlxml
