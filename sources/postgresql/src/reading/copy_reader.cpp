#include "sources/postgresql/src/reading/copy_reader.hpp"

#include <utility>

#include "sources/dialects/internal/postgres_text.hpp"
#include "sources/internal/stored_values.hpp"
#include "sources/postgresql/src/reading/binary_values.hpp"

namespace sqlxml::postgresql {
namespace {

constexpr std::string_view copy_signature{"PGCOPY\n\xFF\r\n\0", 11};

/// Reads rows through COPY ... TO STDOUT in binary format. The server sends one message for each row, and
/// puts the file's header before the first.
class CopyReader final : public RowReader {
 public:
  CopyReader(Connection& connection, const PostgresCatalog& catalog, const Table& table,
             const std::string& clauses)
      : connection_(connection) {
    std::vector<bool> as_text;
    for (std::size_t i = 0; i < table.columns.size(); ++i) {
      const Column& column = table.columns[i];
      const PostgresType& type = catalog.type_of(table, i);
      Form form = type.unmapped.empty() ? Form::binary : Form::text;
      if (catalog.needs_text_form(table, i)) form = Form::plain_text;
      fields_.push_back({&type, form});
      as_text.push_back(form != Form::binary);
      if (is_given_bytes(column)) byte_columns_.push_back(i);
    }
    sql_ = "COPY (" + catalog.select_sql(table, as_text) + clauses + ") TO STDOUT (FORMAT binary)";
  }

  void read(RowBatch& batch) override {
    if (!sql_.empty()) connection_.query(std::exchange(sql_, {}));  // The first read starts the COPY.
    while (!has_ended_ && !batch.is_full()) {
      const std::string_view message = connection_.next_copy_message();
      has_ended_ = message.empty();
      if (message.size() >= lent_row_bytes) batch.borrow(message.size());
      if (!has_ended_) read_row(WireReader(batch.has_borrowed() ? message : batch.keep_text(message)), batch);
    }
  }

 private:
  enum class Form {
    binary,
    text,        ///< Selected as text, and parsed by the column's type.
    plain_text,  ///< Selected as text, and exported as it is.
  };
  struct FieldPlan {
    const PostgresType* type;
    Form form;
  };

  void read_row(WireReader in, RowBatch& batch) {
    if (is_first_) {
      is_first_ = false;
      if (in.bytes(copy_signature.size()) != copy_signature)
        throw Error("the server's COPY data has no signature");
      in.bytes(4);  // Flags.
      in.sized();   // The header extension.
      if (in.unread().empty()) return;
    }
    const auto field_count = in.big_endian<std::int16_t>();
    if (field_count < 0) return;  // The trailer.
    if (static_cast<std::size_t>(field_count) != fields_.size())
      throw Error("the server sent a row of another table");
    const std::span<Value> row = batch.add_null_row();
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::optional<std::string_view> bytes = in.sized();
      if (!bytes) continue;
      if (fields_[i].form == Form::binary) {
        decode_binary(row[i], *bytes, *fields_[i].type, batch);
      } else {
        row[i] =
            fields_[i].form == Form::text ? read_postgres_text(*bytes, fields_[i].type->type, batch) : *bytes;
      }
    }
    for (const std::size_t i : byte_columns_) make_bytes(row[i], batch, scratch_);
  }

  Connection& connection_;
  std::string sql_;
  std::vector<FieldPlan> fields_;
  std::vector<std::size_t> byte_columns_;
  std::string scratch_;
  bool is_first_ = true;
  bool has_ended_ = false;
};

}  // namespace

std::unique_ptr<RowReader> read_by_copy(Connection& connection, const PostgresCatalog& catalog,
                                        const Table& table, const std::string& clauses) {
  return std::make_unique<CopyReader>(connection, catalog, table, clauses);
}

}  // namespace sqlxml::postgresql
