// Reads and evaluates the constant expressions that give the values of rows and defaults.

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/number_text.hpp"
#include "mapping/internal/clr_text.hpp"
#include "mapping/internal/interval.hpp"
#include "sources/script/src/reading/statements.hpp"

namespace sqlxml::script {
namespace {

using LiteralKind = Literal::Kind;

bool is_stringlike(const Literal& literal) {
  return literal.kind >= LiteralKind::text && literal.kind <= LiteralKind::bits;
}

/// A recursive-descent reader for the kinds of constant expression that occur in dumps and hand-written
/// scripts.
class ExpressionReader {
 public:
  ExpressionReader(Context context, int depth) : context_(context), in_(context.in), depth_(depth) {
    if (depth > max_nesting) in_.fail("the expression is nested too deeply");
  }

  Literal expression() {
    Literal result = term();
    while ((in_.at_symbol("||") && !in_.is(SqlDialect::mysql)) ||
           (in_.dialect().plus_joins_strings && in_.at_symbol("+") && is_stringlike(result))) {
      in_.next();
      std::vector<Literal> operands{std::move(result), term()};
      result = *call_function(context_, "||", operands);
    }
    return result;
  }

 private:
  Literal nested() { return read_expression(context_, depth_ + 1); }

  Literal term() {
    const bool is_negative = !in_.accept_symbol("+") && in_.accept_symbol("-");
    if (in_.dialect().plus_joins_strings) in_.accept_symbol("$");  // T-SQL's literal for money.
    Literal result = primary();
    while (in_.accept_symbol("::")) cast_literal(context_, result, read_type(context_));
    if (!is_negative) return result;
    if (result.kind != LiteralKind::number) in_.fail("only a number can be negated");
    result.text = result.text.starts_with('-') ? result.text.substr(1) : "-" + result.text;
    return result;
  }

  Literal primary() {
    switch (in_.peek().kind) {
      case Token::Kind::number: return number();
      case Token::Kind::string: return string();
      case Token::Kind::bytes: return {LiteralKind::bytes, std::move(in_.next().text)};
      case Token::Kind::bits: return {LiteralKind::bits, in_.next().text};
      case Token::Kind::word: return after_word();
      case Token::Kind::quoted_name:
        if (in_.at_symbol("(", 1) || in_.at_symbol(".", 1)) return call();
        // The dialects that keep the case of names also allow a string in double quotes.
        if (in_.dialect().folding == Folding::keep) return string();
        break;
      default: break;
    }
    if (in_.accept_symbol("{")) return odbc_escape();
    if (in_.at_symbol("[")) return list("[", "]");
    if (!in_.at_symbol("(")) in_.fail("expected a constant");
    Literal inner = list("(", ")");
    return inner.members.size() == 1 ? std::move(inner.members.front()) : inner;
  }

  Literal number() {
    Literal result{LiteralKind::number, in_.next().text};
    if (in_.is(SqlDialect::oracle)) in_.accept_any("F D");
    return result;
  }

  Literal string() {
    Token& token = in_.next();
    Literal result{token.is_decoded ? LiteralKind::text : LiteralKind::raw_text, std::move(token.text)};
    // Adjacent strings are joined. Only MySQL allows them to be on the same line.
    while (in_.peek().kind == Token::Kind::string && (in_.peek().starts_line || in_.is(SqlDialect::mysql)))
      result.text += in_.next().text;
    return result;
  }

  Literal list(std::string_view open, std::string_view close) {
    Literal result{LiteralKind::list};
    in_.expect_symbol(open);
    while (!in_.accept_symbol(close)) {
      if (!result.members.empty()) in_.expect_symbol(",");
      result.members.push_back(nested());
    }
    return result;
  }

  /// Reads the rest of an ODBC escape, such as {ts '2020-01-31 10:00:00'}.
  Literal odbc_escape() {
    if (!in_.accept_any("D T TS GUID")) in_.fail("expected a constant");
    Literal result = nested();
    in_.expect_symbol("}");
    return result;
  }

  Literal after_word() {
    if (in_.accept("NULL")) return {};
    if (in_.accept("DEFAULT")) return {LiteralKind::use_default};
    if (in_.at_any("TRUE FALSE")) return {LiteralKind::boolean, in_.next().keyword == "TRUE" ? "1" : "0"};
    if (in_.is(SqlDialect::sqlite) && in_.accept("INF")) return {LiteralKind::number, "9e999"};
    if (in_.accept("NEXT VALUE FOR")) return {LiteralKind::next_value, to_upper(in_.qualified_name().local)};
    if (in_.at_symbol("[", 1) && in_.at_any("ARRAY MULTISET")) {
      in_.advance();
      return list("[", "]");
    }
    if (in_.at_symbol("(", 1) && in_.accept("ROW")) return list("(", ")");
    if (in_.at_symbol("(", 1) && in_.at_any("CAST TRY_CAST CONVERT XMLPARSE")) return conversion();
    if (in_.accept("INTERVAL")) return interval();
    if (in_.at_symbol("::", 1) && in_.at_any("GEOMETRY GEOGRAPHY HIERARCHYID")) return clr_method();
    const Token::Kind following = in_.peek(1).kind;
    if (in_.peek().text.starts_with('_') &&
        (following == Token::Kind::string || following == Token::Kind::bytes))
      return introduced();
    const bool is_typed =
        following == Token::Kind::string || (in_.at_any("TIME TIMESTAMP") && in_.at_any("WITH WITHOUT", 1));
    if (!is_typed) return call();
    const DeclaredType type = read_type(context_);
    Literal result = nested();
    // A time or timestamp stays text, so that it keeps any zone. Other types are cast, so that Oracle's DATE
    // '...' is parsed.
    if (!type.type.is<TimeType, TimestampType>()) cast_literal(context_, result, type);
    return result;
  }

  /// Reads a string after one of MySQL's character set introducers, such as _binary '...' or _utf8mb4 '...'.
  Literal introduced() {
    const bool is_binary = in_.next().keyword == "_BINARY";
    Literal result = primary();
    if (is_binary) {
      result.kind = LiteralKind::bytes;
    } else if (result.kind == LiteralKind::bytes) {
      result.kind = LiteralKind::text;
    }
    return result;
  }

  Literal conversion() {
    const std::string function = in_.next().keyword;
    in_.expect_symbol("(");
    Literal result;
    if (function == "XMLPARSE") {
      in_.accept_any("CONTENT DOCUMENT");
      result = nested();
      in_.skip_to_separator();
    } else if (function == "CONVERT" && in_.is(SqlDialect::sql_server)) {
      const DeclaredType type = read_type(context_);
      in_.expect_symbol(",");
      result = nested();
      cast_literal(context_, result, type,
                   in_.accept_symbol(",") ? parse_integer<int>(nested().text).value_or(0) : 0);
    } else {
      result = nested();
      if (!in_.accept_symbol(",")) in_.expect("AS");
      cast_literal(context_, result, read_type(context_));
    }
    in_.expect_symbol(")");
    return result;
  }

  Literal interval() {
    const bool is_negative = !in_.accept_symbol("+") && in_.accept_symbol("-");
    if (in_.peek().kind != Token::Kind::string) in_.fail("expected an interval");
    Literal result{LiteralKind::text, in_.decoded()};
    std::string qualifier = "INTERVAL";
    while (in_.at_any("YEAR MONTH DAY HOUR MINUTE SECOND TO")) {
      qualifier += " " + in_.next().keyword;
      if (in_.at_symbol("(")) in_.skip_item();
    }
    if (qualifier == "INTERVAL" && !is_negative) return result;
    std::optional<Interval> value;
    try {
      const SqlType type = SqlType::parse(qualifier);
      if (type.is<IntervalType>()) value = parse_sql_interval(result.text, *type.as<IntervalType>());
    } catch (const Error&) {
      // `value` stays unset, and the failure is reported below with its position.
    }
    if (!value) in_.fail(quote_value(result.text) + " is not an " + qualifier);
    if (is_negative) *value = {-value->months, -value->seconds, -value->picoseconds};
    result.text.resize(2 * max_lexical_bytes);
    result.text.resize(
        static_cast<std::size_t>(write_lexical(result.text.data(), *value) - result.text.data()));
    return result;
  }

  /// The static methods that make SQL Server's CLR values from text.
  Literal clr_method() {
    const std::string type = in_.next().keyword;
    in_.expect_symbol("::");
    const std::string method = in_.next().keyword;
    Literal arguments = list("(", ")");
    decode_literal(in_, arguments);
    std::vector<std::string> texts;
    for (const Literal& argument : arguments.members) {
      if (argument.kind == LiteralKind::null) return {};
      texts.push_back(argument.text);
    }
    if (method == "GETROOT" && texts.empty()) return {LiteralKind::text, "/"};
    if (method == "PARSE" && texts.size() == 1) return {LiteralKind::text, texts[0]};
    if (method.ends_with("FROMTEXT") && texts.size() == 2)
      return {LiteralKind::text, srid_prefix(texts[1]) + texts[0]};
    if (method != "POINT" || texts.size() != 3)
      in_.fail("only a server can run the method " + quote_value(method));
    if (type == "GEOGRAPHY") std::swap(texts[0], texts[1]);  // It takes the latitude first.
    return {LiteralKind::text, srid_prefix(texts[2]) + "POINT (" + texts[0] + " " + texts[1] + ")"};
  }

  Literal call() {
    const Position position = in_.position();
    const WrittenName name = in_.qualified_name();
    const std::string function = to_upper(name.local);
    if (function == "NEXTVAL" && !in_.at_symbol("(")) return {LiteralKind::next_value, to_upper(name.schema)};
    if (in_.at_symbol("(")) {
      Literal arguments = list("(", ")");
      if (context_.model.find_type(name) != nullptr) return arguments;  // A constructor.
      if (std::optional<Literal> result = call_function(context_, function, arguments.members))
        return std::move(*result);
    }
    throw Unreadable("only a server can give the value of " + quote_value(name.local), position);
  }

  Context context_;
  Parser& in_;
  int depth_;
};

}  // namespace

Literal read_expression(Context context, int depth) { return ExpressionReader(context, depth).expression(); }

void decode_literal(Parser& in, Literal& literal) {
  for (Literal& member : literal.members) decode_literal(in, member);
  if (literal.kind != LiteralKind::raw_text) return;
  literal.kind = LiteralKind::text;
  try {
    in.text().decode(literal.text, in.lexer().line());
  } catch (Error& error) {
    error.locate(in.position());
    throw;
  }
}

}  // namespace sqlxml::script
