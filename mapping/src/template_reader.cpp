// Parses a template, and checks all of it that does not depend on a database.
#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/lists.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/named_text.hpp"
#include "base/internal/sqlstate.hpp"
#include "mapping/internal/element_names.hpp"
#include "mapping/internal/shape_template.hpp"
#include "sqlxml/xml/text.hpp"
#include "xml/internal/namespaces.hpp"

namespace sqlxml {
namespace {

constexpr std::size_t max_template_depth = 200;

Error template_error(std::string message) {
  return Error(std::move(message), sqlstate::syntax_or_access_error);
}

Error misplaced_brace(std::string_view text) {
  return template_error(fmt::format(
      "in {}, a {{column}} must be a whole attribute value or the whole content of an element; sql:query can "
      "join values, and {{{{ and }}}} are braces",
      quote_value(trim(text))));
}

std::string literal_text(std::string_view text) {
  std::string literal;
  for (std::string_view rest = text; !rest.empty(); rest.remove_prefix(1)) {
    if (rest.starts_with("{{") || rest.starts_with("}}")) {
      rest.remove_prefix(1);
    } else if (rest.starts_with('{') || rest.starts_with('}')) {
      throw misplaced_brace(text);
    }
    literal += rest.front();
  }
  return literal;
}

TemplateValue read_value(std::string_view text) {
  const std::string_view whole = trim(text);
  if (!whole.starts_with('{') || whole.starts_with("{{") || !whole.ends_with('}'))
    return {literal_text(text)};
  const std::string_view name = trim(whole.substr(1, whole.size() - 2));
  if (!name.ends_with('"') && name.find_first_of("{}") != std::string_view::npos) throw misplaced_brace(text);
  return {std::string(name), true};
}

bool read_switch(const Name& name, std::string_view text) {
  if (text == "true" || text == "false") return text == "true";
  throw template_error(fmt::format("{} is true or false, not {}", name.qualified(), quote_value(text)));
}

/// XML turns the line breaks in an attribute into spaces, so a comment to the end of a line would hide the
/// rest.
std::string read_sql(const Name& name, std::string_view text) {
  for (std::string_view rest = text; !rest.empty();) {
    const bool is_line_comment = rest.starts_with("--");
    const bool is_quote = contains("'\"`", rest.substr(0, 1));
    if (!is_line_comment && !is_quote && !rest.starts_with("/*")) {
      rest.remove_prefix(1);
      continue;
    }
    const std::string_view closer =
        is_quote ? rest.substr(0, 1) : std::string_view(is_line_comment ? "\n" : "*/");
    const std::size_t end = rest.find(closer, is_quote ? 1 : 2);
    if (end == std::string_view::npos && is_line_comment) {
      throw template_error(fmt::format(
          "XML joins the lines of {}, so -- would hide all that follows; use /* */", name.qualified()));
    }
    rest.remove_prefix(end == std::string_view::npos ? rest.size() : end + closer.size());
  }
  return std::string(trim(text));
}

void read_directive(RowsRequest& request, const Name& name, const std::string& text) {
  const std::string_view word = name.local_name();
  const std::string value(trim(text));
  if (word == "rows") {
    request.table = value;
  } else if (word == "query") {
    request.query = read_sql(name, text);
  } else if (word == "where") {
    request.where = read_sql(name, text);
  } else if (word == "order") {
    request.order = read_sql(name, text);
  } else if (word == "join") {
    request.join = value;
  } else if (word == "key") {
    request.key = value;
  } else if (word == "recursive") {
    request.is_recursive = read_switch(name, value);
  } else if (word == "orphans") {
    request.is_orphans = read_switch(name, value);
  } else if (word == "number") {
    request.number_column = value;
  } else if (word == "position") {
    request.position_column = value;
  } else if (word == "interleaved") {
    request.is_interleaved = read_switch(name, value);
  } else {
    std::vector<std::string> known{"rows",        "query",     "where",   "order",  "join",
                                   "key",         "recursive", "orphans", "number", "position",
                                   "interleaved", "optional",  "nil",     "if"};
    for (std::string& other : known) other = fmt::format("{}:{}", name.prefix(), other);
    throw template_error(fmt::format("a template has no attribute {}{}", quote_name(name.qualified()),
                                     did_you_mean(name.qualified(), known)));
  }
}

/// Returns false if the attribute says something else than when its element is written.
bool read_presence(TemplateNode& node, const Name& name, std::string_view text) {
  const std::string_view word = name.local_name();
  if (word == "optional") node.plain.presence.is_optional = read_switch(name, trim(text));
  if (word == "nil") node.plain.presence.is_nillable = read_switch(name, trim(text));
  if (word == "if") node.flag_column = trim(text);
  return is_one_of(word, "optional nil if");
}

LooseContent loose_content_named(const Name& name) {
  if (name.namespace_uri() != namespaces::shape) return LooseContent::none;
  if (name.local_name() == "any") return LooseContent::elements;
  if (name.local_name() == "text") return LooseContent::text;
  throw template_error(
      fmt::format("{} cannot be an element; the namespace {} has only the elements any and text",
                  quote_name(name.qualified()), namespaces::shape));
}

/// Refuses a name that no XSD could declare, or whose namespace is likely to be a misspelling of ours.
void check_template_name(const Name& name) {
  if (!is_portable_name(name.local_name())) {
    throw template_error(fmt::format("not all validators accept the name {}", quote_name(name.local_name())));
  }
  if (name.prefix() != "sql" || name.namespace_uri() == namespaces::shape) return;
  const std::array ours{std::string(namespaces::shape)};
  const std::string suggestion = did_you_mean(name.namespace_uri(), ours);
  if (!suggestion.empty())
    throw template_error(
        fmt::format("the prefix sql stands for {}{}", quote_name(name.namespace_uri()), suggestion));
}

/// Settles what the text in an element is: a column, literal text, or only the template's own layout.
void settle_text(TemplateNode& element) {
  std::vector<TemplateNode>& children = element.children;
  const auto is_blank = [](const TemplateNode& child) {
    const auto* literal = child.plain.as<Literal>();
    return literal != nullptr && trim(literal->text).empty();
  };
  if (children.size() == 1 && children[0].plain.as<Literal>() != nullptr) {
    std::string& text = std::get<Literal>(children[0].plain.role).text;
    const TemplateValue value = read_value(text);
    text = value.text;
    if (value.is_column) element.column = value.text;
    if (value.is_column || (is_blank(children[0]) && contains(text, "\n"))) children.clear();
    return;
  }
  const auto is_text = [&](const TemplateNode& child) {
    return child.plain.as<Literal>() != nullptr && !is_blank(child);
  };
  if (std::ranges::none_of(children, is_text)) std::erase_if(children, is_blank);
  for (TemplateNode& child : children) {
    if (auto* literal = std::get_if<Literal>(&child.plain.role)) literal->text = literal_text(literal->text);
  }
}

class TemplateParser final : public XmlHandler {
 public:
  explicit TemplateParser(ByteSource& text) : reader_(make_text_reader(text)) {
    outside_.template_file = text.name();
    outside_.is_standard = false;
  }

  ParsedTemplate parse() {
    reader_->read_all(*this);
    if (!root_) throw Error("the template has no root element", {}, {.file = outside_.template_file});
    return {std::move(outside_), std::move(*root_)};
  }

  void declaration(const XmlDeclaration& declaration) override { outside_.declaration = declaration; }
  void doctype(const Doctype& doctype) override { outside_.doctype = doctype; }

  void start_element(const Name& name, std::span<const Attribute> attributes) override {
    if (root_) throw template_error("a template has only one root element");
    if (open_.size() == max_template_depth)
      throw template_error(fmt::format("the template is nested over {} levels deep", max_template_depth));
    check_template_name(name);
    const Position position{.file = outside_.template_file, .line = reader_->position().line};
    TemplateNode node{{.name = std::string(name.local_name()),
                       .role = Wrapper{},
                       .namespace_uri = std::string(name.namespace_uri()),
                       .prefix = std::string(name.prefix()),
                       .line = position.line.value_or(1),
                       .loose = loose_content_named(name)}};
    if (node.plain.loose != LooseContent::none && (open_.empty() || !attributes.empty()))
      throw template_error(quote_name(name.qualified()) +
                           " must be inside an element, and has no attributes");
    for (const Attribute& attribute : attributes) add_attribute(node, attribute, position);
    if (node.rows && node.rows->table.has_value() == node.rows->query.has_value())
      throw template_error("an element with attributes of sql needs either sql:rows or sql:query");
    open_.push_back(std::move(node));
  }

  void end_element() override {
    TemplateNode node = std::move(open_.back());
    open_.pop_back();
    with_position({.file = outside_.template_file, .line = node.plain.line}, [&] { settle_text(node); });
    if (open_.empty()) {
      root_ = std::move(node);
    } else {
      open_.back().children.push_back(std::move(node));
    }
  }

  void value(const Atom& atom) override {
    if (open_.empty()) {
      if (!trim(to_string(atom)).empty())
        throw template_error("a template has no text outside its root element");
      return;
    }
    std::vector<TemplateNode>& children = open_.back().children;
    if (children.empty() || children.back().plain.as<Literal>() == nullptr)
      children.push_back({{{}, Literal{}}});
    append_text(std::get<Literal>(children.back().plain.role).text, atom);
  }

  void cdata(Text text) override { value(text); }

  void processing_instruction(std::string_view target, Text data) override {
    ShapeNode node{std::string(target), LiteralInstruction{std::string(data.view())}};
    if (open_.empty()) {
      (root_ ? outside_.after_root : outside_.before_root).push_back(std::move(node));
    } else {
      open_.back().children.push_back({std::move(node)});
    }
  }

 private:
  static void add_attribute(TemplateNode& node, const Attribute& attribute, const Position& position) {
    const Name& name = *attribute.name;
    const std::string text = to_string(attribute.value);
    if (name.is_declaration()) {
      if (text != namespaces::shape) node.attributes.emplace_back(name, TemplateValue{text});
    } else if (name.namespace_uri() == namespaces::shape) {
      if (read_presence(node, name, text)) return;
      if (!node.rows) node.rows = RowsRequest{node.plain.name, position};
      read_directive(*node.rows, name, text);
    } else {
      check_template_name(name);
      node.attributes.emplace_back(name, read_value(text));
    }
  }

  std::unique_ptr<XmlReader> reader_;
  DocumentShape outside_;
  std::vector<TemplateNode> open_;
  std::optional<TemplateNode> root_;
};

void add_requests(const TemplateNode& node, std::vector<const RowsRequest*>& found) {
  if (node.rows) found.push_back(&*node.rows);
  for (const TemplateNode& child : node.children) add_requests(child, found);
}

}  // namespace

std::vector<const RowsRequest*> ParsedTemplate::requests() const {
  std::vector<const RowsRequest*> found;
  add_requests(root, found);
  return found;
}

ParsedTemplate read_template(std::string_view text, const std::string& name) {
  NamedText source(text, name);
  ParsedTemplate result = TemplateParser(source).parse();
  if (result.requests().empty()) {
    throw Error(fmt::format(R"(no element of the template has sql:rows or sql:query, with xmlns:sql="{}")",
                            namespaces::shape),
                sqlstate::syntax_or_access_error, template_position(result.outside, result.root.plain));
  }
  return result;
}

std::string table_name_for_query(std::string_view element) {
  return element == row_element ? "table" : identifier_of_element(element);
}

}  // namespace sqlxml
