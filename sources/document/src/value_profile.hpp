#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "mapping/internal/document_reader.hpp"
#include "sqlxml/mapping/sql_type.hpp"
#include "sqlxml/xml/atom.hpp"

namespace sqlxml::document {

/// How a column's values are written, where that differs from an export's way.
struct Notation {
  enum class Binary { base64, hex, raw };

  Binary binary = Binary::base64;
  bool is_sql = false;         ///< Values may be in SQL's forms, such as a timestamp with a space.
  bool has_null_word = false;  ///< The word NULL is a null.
  std::optional<std::string> default_text{};  ///< What an empty element stands for.

  bool operator==(const Notation&) const = default;
};

/// The result is empty if the values of `type` need no reader of their own.
ForeignValueReader reader_of(const Notation& notation, const SqlType& type);

/// Finds out whether the values of a column all differ.
///
/// Ascending integers need no memory for that. Other values need a hash each. All columns together get a
/// fixed number of those, and a column that runs out of them is not known to be unique.
class Uniqueness {
 public:
  /// `hashes_left` must outlive this.
  explicit Uniqueness(std::size_t& hashes_left) : hashes_left_(hashes_left) {}

  void observe(std::string_view text);
  bool is_ascending() const { return is_ascending_; }
  bool is_unique();

 private:
  void give_up_hashes();

  std::size_t& hashes_left_;
  std::optional<std::int64_t> last_;
  bool is_ascending_ = true;
  bool has_all_hashes_ = true;
  std::deque<std::size_t> hashes_;
};

/// Watches the values of an attribute or an element, and finds a type that loses nothing of them.
///
/// Without a declared type, that is one in which an export writes each value just as it was written. With
/// one, it is the declared type, or a wider one if some value needs that.
class ValueProfile {
 public:
  /// The type must hold any values so far.
  void declare(const SqlType& type, Notation notation = {});
  /// For a column of a MySQL dump: its declaration there. The others have an empty one.
  void set_mysql_declaration(std::string declaration) { mysql_declaration_ = std::move(declaration); }
  const std::string& mysql_declaration() const { return mysql_declaration_; }
  void set_notation(Notation notation) { notation_ = std::move(notation); }
  void watch_uniqueness(std::size_t& hashes_left) { uniqueness_ = std::make_shared<Uniqueness>(hashes_left); }

  /// Returns false for the first value that its declaration does not lead one to expect.
  bool observe(std::string_view text) {
    if (notation_.has_null_word && text == "NULL") return true;
    ++count_;
    if (uniqueness_) uniqueness_->observe(text);
    if (declared_) return observe_declared(text);
    if (kind_ != Kind::text) infer_from(text);
    return true;
  }

  /// The same for a value of any format.
  bool observe(const Atom& atom);

  /// Widens this so that it also holds the values of `other`.
  void merge(const ValueProfile& other);

  std::uint64_t count() const { return count_; }
  bool is_declared() const { return declared_.has_value(); }
  const Notation& notation() const { return notation_; }

  /// `keeps_scale` says whether the values' place tells the numbers 1.1 and 1.10 apart.
  SqlType type(bool keeps_scale) const;

  /// Null unless it is watched.
  Uniqueness* uniqueness() const { return uniqueness_.get(); }

 private:
  enum class Kind { unknown, number, boolean, date, time, timestamp, binary, text };

  void infer_from(std::string_view text);
  bool infer_number(std::string_view text);
  bool infer_time(Kind kind, std::string_view text);
  bool settle(Kind kind, int scale = 0);
  bool observe_declared(std::string_view text);
  bool is_readable_as(const SqlType& type, std::string_view text);
  bool note_zone(std::string_view text);

  std::uint64_t count_ = 0;
  Notation notation_;
  std::shared_ptr<Uniqueness> uniqueness_;

  Kind kind_ = Kind::unknown;
  int scale_ = 0;  ///< The digits after the point, of a number or a second.
  int whole_digits_ = 0;
  bool has_several_scales_ = false;
  bool has_trailing_zero_ = false;
  bool exceeds_64_bits_ = false;

  std::optional<SqlType> declared_;
  std::string mysql_declaration_;
  std::optional<bool> has_zones_;  ///< Of the declared times so far.
  std::string scratch_;
};

}  // namespace sqlxml::document
