#pragma once

#include <memory>
#include <string_view>

#include "sqlxml/xml/events.hpp"

namespace sqlxml {

/// Parses values of the SQL type XML. It reuses one Xerces parser for all of them.
class ContentParser {
 public:
  ContentParser();
  ContentParser(const ContentParser&) = delete;
  ContentParser& operator=(const ContentParser&) = delete;
  ~ContentParser();

  /// Sends `handler` only events that can occur inside an element: entities are expanded, and an XML
  /// declaration or DOCTYPE is dropped. Throws if `utf8` is malformed.
  void parse(std::string_view utf8, XmlHandler& handler);

  bool is_well_formed(std::string_view utf8);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace sqlxml
