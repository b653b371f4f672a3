#pragma once

#include <map>
#include <memory>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "sources/document/src/outline.hpp"
#include "sqlxml/xml/events.hpp"

namespace sqlxml::document {

/// Decides what each new path of an outline is: by an XSD, by a known program's habits, or by its name.
class OutlineBuilder {
 public:
  /// `outline` must outlive this, and this must outlive any use of the outline, which points to its XSDs.
  OutlineBuilder(Outline& outline, DiagnosticHandler on_warning)
      : outline_(outline), on_warning_(std::move(on_warning)) {}

  Outline& outline() { return outline_; }

  /// An XSD that the user gave. Those inside the documents are then passed over.
  void use_xsd(std::unique_ptr<Declarations> xsd);
  /// An XSD that stands in an element of a document.
  void use_inline_xsd(OutlineElement& parent, const std::string& text, const Position& position);

  /// `attributes` are those of the child's first occurrence.
  OutlineChild& add_child(OutlineElement& parent, const Name& name, std::optional<std::string_view> label,
                          std::span<const Attribute> attributes = {});
  /// The child of this name, which is added if it is new.
  OutlineChild& child(OutlineElement& parent, const Name& name, std::optional<std::string_view> label = {});
  OutlineAttribute& add_attribute(OutlineElement& element, const Attribute& given, std::size_t place);

  /// Makes a child stand for its namesake among its ancestors.
  static void fold(OutlineChild& child);

  /// Notes that a document differs from what describes it. `what` completes a sentence about the element.
  void note_departure(const OutlineElement& element, std::string_view what);
  void warn(std::string message, const Position& position = {}) const;

  /// The departures of a MySQL dump's columns, which `finish` leaves out.
  const std::vector<std::string>& mysql_departures() const { return mysql_departures_; }

  /// Adds what the XSDs declare and no document has. Returns the warnings about departures.
  std::vector<std::string> finish();

 private:
  const DeclaredElement* declaration_for(OutlineElement& parent, OutlineChild& child);
  const DeclaredElement* global_declaration(const OutlineElement& parent, const Name& name);
  OutlineElement* earlier_element(OutlineElement& parent, const OutlineChild& child,
                                  const DeclaredElement* declared, bool is_shared);
  void attach(OutlineElement& element, const DeclaredElement& declared);
  void redeclare(OutlineElement& element, const DeclaredElement& declared);
  void list_data_set_tables(const DeclaredElement& element);
  void watch_if_key(ValueProfile& values, const OutlineElement& owner, const Name& name);
  void complete(OutlineElement& element, bool is_whole);
  void use_idle_xsds();

  struct Xsd {
    std::unique_ptr<Declarations> declarations;
    OutlineElement* parent = nullptr;  ///< Set if it is inline.
    bool is_used = false;
  };

  /// They take 16 MiB.
  static constexpr std::size_t max_key_hashes = 2'000'000;

  Outline& outline_;
  DiagnosticHandler on_warning_;
  std::vector<Xsd> xsds_;
  std::set<std::string> inline_texts_;
  // A DataSet has one table of each name, wherever its rows stand.
  std::map<std::string, const DeclaredElement*, std::less<>> declared_tables_;
  std::map<std::string, OutlineElement*, std::less<>> data_set_tables_;
  std::size_t hashes_left_ = max_key_hashes;
  std::vector<std::string> departures_;
  std::vector<std::string> mysql_departures_;
};

}  // namespace sqlxml::document
