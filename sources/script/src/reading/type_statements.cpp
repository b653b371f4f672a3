// Reads the statements that define domains, types and sequences.

#include <algorithm>

#include "base/internal/ascii.hpp"
#include "base/internal/lists.hpp"
#include "base/internal/number_text.hpp"
#include "sources/script/src/reading/statements.hpp"

namespace sqlxml::script {
namespace {

void define(Model& model, const WrittenName& written, NamedType::Kind kind, DeclaredType declared) {
  const QualifiedName name = model.qualify(written);
  declared.type = NamedType{kind, name, declared.type};
  if (kind == NamedType::Kind::distinct) declared.declaration = name.local;
  model.add_type(name, declared);
}

/// A domain has the same options as a column, so it is read as a column of a table that is then discarded.
void read_domain_body(Context context, const WrittenName& name) {
  ScriptTable unused{.name = {}};
  ScriptColumn like_column{.name = name.local, .declared = read_type(context)};
  like_column.default_value = like_column.declared.default_value.value_or(Literal{});
  read_column_options(context, unused, like_column);
  DeclaredType& declared = like_column.declared;
  declared.is_not_null = declared.is_not_null || like_column.is_not_null;
  declared.default_value = like_column.default_value.value_or(Literal{Literal::Kind::use_default});
  define(context.model, name, NamedType::Kind::domain, declared);
}

std::string read_label(Parser& in) {
  if (in.peek().kind != Token::Kind::string) in.fail("expected a label");
  return in.decoded();
}

DeclaredType read_enum(Parser& in) {
  EnumType labels;
  in.expect_symbol("(");
  while (!in.accept_symbol(")")) {
    if (!labels.labels.empty()) in.expect_symbol(",");
    labels.labels.push_back(read_label(in));
  }
  return {labels};
}

DeclaredType read_collection(Context context, CollectionType::Kind kind) {
  Parser& in = context.in;
  std::optional<std::uint64_t> limit;
  if (in.accept_symbol("(")) {
    limit = parse_integer<std::uint64_t>(in.next().text);
    if (limit.value_or(0) == 0) in.fail("expected a size");
    in.expect_symbol(")");
  }
  in.expect("OF");
  DeclaredType declared = read_type(context);
  declared.type = CollectionType{kind, declared.type, limit};
  return declared;
}

/// Returns nothing for a kind of type that we export only as text, such as a range.
std::optional<DeclaredType> read_type_body(Context context) {
  Parser& in = context.in;
  if (in.accept("ENUM")) return read_enum(in);
  if (in.accept("OBJECT") || in.at_symbol("(")) {
    DeclaredType row = read_row_type(context);
    // In standard SQL this syntax defines a structured type, which has no mapping to XML.
    row.is_unmappable = row.is_unmappable || in.is(SqlDialect::standard);
    return row;
  }
  if (in.accept("VARRAY") || in.accept("VARYING ARRAY"))
    return read_collection(context, CollectionType::Kind::array);
  if (in.at("OF", 1) && in.accept("TABLE")) return read_collection(context, CollectionType::Kind::multiset);
  if (in.at_any("RANGE TABLE")) return std::nullopt;
  return read_type(context);
}

std::int64_t read_signed(Parser& in) {
  in.accept_symbol("=");
  const bool is_negative = !in.accept_symbol("+") && in.accept_symbol("-");
  const std::optional<std::int64_t> number =
      parse_integer<std::int64_t>((is_negative ? "-" : "") + in.peek().text);
  if (!number) in.fail("expected an integer");
  in.next();
  return *number;
}

}  // namespace

void read_create_domain(Context context) {
  const WrittenName name = context.in.qualified_name();
  context.in.accept("AS");
  read_domain_body(context, name);
}

void read_create_type(Context context) {
  Parser& in = context.in;
  const WrittenName name = in.qualified_name();
  if (in.accept("FROM")) {  // An alias type of SQL Server.
    read_domain_body(context, name);
    return;
  }
  if (in.is(SqlDialect::sql_server) && in.accept("EXTERNAL NAME")) {
    // A CLR type. Only its assembly knows the layout, so its values are bytes.
    define(context.model, name, NamedType::Kind::distinct, {BinaryType{StringForm::large}});
    return;
  }
  while (!in.at_statement_end() && !in.at_any("AS IS UNDER")) in.skip_item();
  if (in.at("UNDER") && in.is(SqlDialect::standard))
    context.model.add_type(context.model.qualify(name), {.declaration = name.local, .is_unmappable = true});
  if (!in.accept_any("AS IS")) return;
  if (const std::optional<DeclaredType> body = read_type_body(context))
    define(context.model, name, NamedType::Kind::distinct, *body);
}

void read_alter_type(Context context) {
  auto& [in, model] = context;
  const DeclaredType* declared = model.find_type(in.qualified_name());
  if (declared == nullptr || in.at("OWNER")) return;
  const SqlType old_type = declared->type;
  const auto* old_labels = old_type.underlying().as<EnumType>();
  if (old_labels == nullptr || !in.accept("ADD VALUE")) in.fail("this change to a type is not understood");
  in.accept("IF NOT EXISTS");
  EnumType changed = *old_labels;
  const std::string label = read_label(in);
  if (has_item(changed.labels, label)) return;
  auto place = changed.labels.end();
  if (const bool is_after = in.accept("AFTER"); is_after || in.accept("BEFORE")) {
    place = std::ranges::find(changed.labels, read_label(in));
    if (is_after && place != changed.labels.end()) ++place;
  }
  changed.labels.insert(place, label);
  model.replace_type(old_type, NamedType{NamedType::Kind::distinct, old_type.as<NamedType>()->name, changed});
}

void read_create_sequence(Context context) {
  context.in.accept("IF NOT EXISTS");
  Sequence& sequence = context.model.sequence(to_upper(context.in.qualified_name().local));
  sequence = {};
  read_sequence_options(context.in, sequence);
}

void read_sequence_options(Parser& in, Sequence& sequence) {
  while (!in.at_symbol(",") && !in.at_symbol(")") && !in.at_statement_end() &&
         !in.at_any("NOT PRIMARY CONSTRAINT")) {
    if (in.accept("START WITH") || in.accept("START")) {
      sequence.next = read_signed(in);
    } else if (in.accept("INCREMENT BY") || in.accept("INCREMENT")) {
      sequence.increment = read_signed(in);
    } else {
      in.skip_item();
    }
  }
}

}  // namespace sqlxml::script
