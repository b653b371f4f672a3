#include "sources/dialects/internal/sqlite_inspection.hpp"

#include <map>

#include <fmt/format.h>

#include "base/internal/overloaded.hpp"
#include "base/internal/sqlstate.hpp"
#include "mapping/internal/cast.hpp"
#include "mapping/internal/tables.hpp"
#include "sources/dialects/internal/sqlite_types.hpp"
#include "sources/internal/read_ahead.hpp"
#include "sources/internal/type_inference.hpp"
#include "sources/internal/type_rules.hpp"

namespace sqlxml::sqlite {
namespace {

template <class Type>
bool have_same_zone(const SqlType& a, const SqlType& b) {
  return a.as<Type>() != nullptr && b.as<Type>() != nullptr &&
         a.as<Type>()->with_zone == b.as<Type>()->with_zone;
}

/// The state of the inspection for one column.
class ColumnInspection {
 public:
  explicit ColumnInspection(std::string declaration);

  void observe(const RowBatch& batch, std::size_t column);

  /// Ends a pass, and says whether the column needs another.
  bool end_pass();

  /// Sets the column's type, and warns if that is not the declared one.
  void settle(Table& table, std::size_t column) const;

 private:
  enum class Stage { checking, found_misfit, inferring, done };

  bool only_adds_fraction_digits(const SqlType& type) const;

  std::string declaration_;
  std::optional<SqlType> declared_;
  std::optional<TypeCheck> check_;
  Stage stage_;
  std::uint64_t checked_rows_ = 0;
  std::optional<Diagnostic> first_misfit_;
  TypeInference inference_;
};

ColumnInspection::ColumnInspection(std::string declaration)
    : declaration_(std::move(declaration)),
      declared_(declared_type(declaration_)),
      stage_(declared_ ? Stage::checking : Stage::inferring) {
  if (declared_) check_.emplace(*declared_);
}

void ColumnInspection::observe(const RowBatch& batch, std::size_t column) {
  for (std::size_t row = 0; row < batch.row_count(); ++row) {
    const Value& value = batch.row(row)[column];
    if (stage_ == Stage::inferring) inference_.observe(value);
    if (stage_ != Stage::checking) continue;
    ++checked_rows_;
    if (check_->admits(value)) continue;
    stage_ = Stage::found_misfit;
    first_misfit_ = misfit_error(value, *declared_).diagnostic();
  }
}

bool ColumnInspection::end_pass() {
  stage_ = stage_ == Stage::found_misfit ? Stage::inferring : Stage::done;
  return stage_ != Stage::done;
}

void ColumnInspection::settle(Table& table, std::size_t column) const {
  if (declared_ && !first_misfit_) return;
  const SqlType type = with_sqlite_integers(inference_.result(declared_));
  table.columns[column].type = type;
  if (!first_misfit_ || only_adds_fraction_digits(type)) return;
  table.warnings.push_back(
      {fmt::format("{}, so the column is widened to {}", first_misfit_->message, to_sql(type)),
       std::string(sqlstate::warning),
       {.table = table_label(table), .row = checked_rows_, .column_name = table.columns[column].name}});
}

/// Whether `type` only adds fraction digits to a declaration without a precision. That needs no warning,
/// since a plain DATETIME never promised whole seconds.
bool ColumnInspection::only_adds_fraction_digits(const SqlType& type) const {
  return TypeDeclaration::parse(declaration_).arguments.empty() &&
         (have_same_zone<TimeType>(*declared_, type) || have_same_zone<TimestampType>(*declared_, type));
}

}  // namespace

TypeCheck::TypeCheck(const SqlType& type, Scope scope)
    : type_(type),
      admits_(std::visit([]<class Type>(const Type&) { return &admits_as<Type>; }, type.variant())) {
  if (type.is<XmlType>()) xml_parser_ = std::make_unique<ContentParser>();
  const auto skip = [&](const Value& example) { unchecked_.set(example.index()); };
  skip(Null{});
  if (scope == Scope::all_values) return;
  // These are the cases in which `admits_as` does nothing but cast.
  const auto* decimal = type.as<DecimalType>();
  if (type.is<IntegerType, FloatType>() || (decimal != nullptr && decimal->precision)) {
    skip(std::int64_t{});
    skip(double{});
  }
  if (type.is<CharacterType, DateType, TimestampType>()) skip(std::string_view());
}

/// This runs for every value. The common types call their own casts, because wrapping the result in a Value
/// would cost more than the check itself.
template <class Type>
[[gnu::flatten]] bool TypeCheck::admits_as(TypeCheck& check, const Value& value) {
  const Type& type = *check.type_.as<Type>();
  const auto* text = std::get_if<std::string_view>(&value);
  if constexpr (AnyOf<Type, IntegerType, FloatType, DecimalType>) {
    // Text fits only if the number prints as the same text. Exporting '007' as 7 would lose its zeros.
    if (text != nullptr) return check.fitted_text(value) == *text;
  }
  if constexpr (AnyOf<Type, IntegerType, FloatType, DateType, TimestampType>) {
    return cast(value, type).has_value();
  } else if constexpr (std::is_same_v<Type, CharacterType>) {
    return text != nullptr ? sqlxml::admits(type, *text) : check.fitted(value).has_value();
  } else if constexpr (std::is_same_v<Type, DecimalType>) {
    if (type.precision) return cast(value, type, check.scratch_).has_value();
    // A double can have hundreds of digits as a decimal, which is more than validators accept.
    const std::optional<std::string_view> digits = check.fitted_text(value);
    return digits && digits->size() <= portable_decimal_digits;
  } else if constexpr (std::is_same_v<Type, XmlType>) {
    const std::optional<std::string_view> xml = check.fitted_text(value);
    return xml && check.xml_parser_->is_well_formed(*xml);
  } else {
    static_assert(
        AnyOf<Type, BinaryType, BooleanType, TimeType, IntervalType, DurationType, UuidType, BitStringType,
              EnumType, SpatialType, HierarchyIdType, NamedType, RowType, CollectionType>,
        "a new SQL type needs a case here");
    return check.fitted(value).has_value();
  }
}

[[gnu::noinline]] std::optional<Value> TypeCheck::fitted(const Value& value) {
  return cast_scalar(value, type_, scratch_);
}

[[gnu::noinline]] std::optional<std::string_view> TypeCheck::fitted_text(const Value& value) {
  const std::optional<Value> result = fitted(value);
  return result ? text_of(*result, scratch_) : std::nullopt;
}

void inspect_columns(Table& table, const std::function<std::string(std::size_t column)>& declaration_of,
                     const std::function<std::unique_ptr<RowReader>()>& open_reader) {
  std::map<std::size_t, ColumnInspection> inspections;
  for (std::size_t i = 0; i < table.columns.size(); ++i) {
    if (!table.columns[i].replaced_type) inspections.emplace(i, declaration_of(i));
  }
  for (bool needs_pass = !inspections.empty(); needs_pass;) {
    for_each_batch(*open_reader(), table.columns.size(), [&](const RowBatch& batch) {
      for (auto& [column, inspection] : inspections) inspection.observe(batch, column);
    });
    needs_pass = false;
    for (auto& [column, inspection] : inspections) {
      if (inspection.end_pass()) needs_pass = true;
    }
  }
  for (const auto& [column, inspection] : inspections) inspection.settle(table, column);
}

}  // namespace sqlxml::sqlite
