#include <utility>

#include <fmt/format.h>

#include "sources/dialects/src/postgres_catalog.hpp"
#include "sources/dialects/src/postgres_text.hpp"
#include "sources/postgresql/src/binary_values.hpp"
#include "sources/postgresql/src/connection.hpp"
#include "sources/src/divisible_source.hpp"
#include "sources/src/stored_values.hpp"
#include "sqlxml/sources/postgresql.hpp"

namespace sqlxml::postgresql {
namespace {

constexpr std::string_view copy_signature{"PGCOPY\n\xFF\r\n\0", 11};

/// Streams COPY in binary form, whose every message is one row.
class CopyReader final : public RowReader {
 public:
  /// `condition` follows the table's name. The query waits for the first read.
  CopyReader(Connection& connection, const PostgresCatalog& catalog, const Table& table,
             const std::string& condition = {})
      : connection_(connection) {
    std::vector<bool> as_text;
    for (std::size_t i = 0; i < table.columns.size(); ++i) {
      const Column& column = table.columns[i];
      const PostgresType& type = catalog.type_of(table, i);
      Form form = type.unmapped.empty() ? Form::binary : Form::text;
      if (catalog.needs_text_form(table, i)) form = Form::plain_text;
      fields_.push_back({&type, form});
      as_text.push_back(form != Form::binary);
      // Text that the server has converted is in no other character set any more.
      if (is_given_bytes(column) && (column.type.is<BinaryType>() || connection.has_raw_text()))
        byte_columns_.push_back(i);
    }
    sql_ = "COPY (" + catalog.select_sql(table, as_text) + condition + ") TO STDOUT (FORMAT binary)";
  }

  void read(RowBatch& batch) override {
    if (!sql_.empty()) connection_.query(std::exchange(sql_, {}));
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
    text,        ///< To be parsed.
    plain_text,  ///< To be exported as it is.
  };
  struct FieldPlan {
    const PostgresType* type;
    Form form;
  };

  void read_row(WireReader in, RowBatch& batch) {
    if (std::exchange(is_first_, false)) {
      if (in.bytes(copy_signature.size()) != copy_signature)
        throw Error("the server's COPY data has no signature");
      in.bytes(4);  // Flags.
      in.sized();   // An extension.
      if (in.rest().empty()) return;
    }
    const auto field_count = in.number<std::int16_t>();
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

/// Connections that share the snapshot of the first.
class Lanes {
 public:
  Lanes(Connection& first, std::string_view location) : first_(first), location_(location) {}

  /// A server may have no connection to spare. And to queue for the table's lock behind a writer that waits
  /// for the first connection would never end.
  std::size_t open(std::size_t count, const std::string& probe_sql) {
    constexpr std::size_t max_lanes = 8;
    std::size_t ready = 1;
    try {
      for (; ready < std::min(count, max_lanes); ++ready) {
        if (others_.size() < ready) others_.push_back(connect());
        others_[ready - 1]->query(probe_sql);
      }
    } catch (const Error&) {
      others_.resize(ready - 1);
    }
    return ready;
  }

  Connection& at(std::size_t lane) { return lane == 0 ? first_ : *others_.at(lane - 1); }

 private:
  std::unique_ptr<Connection> connect() {
    if (snapshot_.empty()) snapshot_ = first_.query("SELECT pg_catalog.pg_export_snapshot()").at(0).at(0);
    auto other = std::make_unique<Connection>(location_);
    PostgresCatalog::begin_snapshot(*other, snapshot_);
    other->query("SET lock_timeout = '1s'");
    return other;
  }

  Connection& first_;
  std::string location_;
  std::string snapshot_;
  std::vector<std::unique_ptr<Connection>> others_;
};

/// Divides a heap into runs of pages. Run n belongs to shard n modulo their number, so the shards agree even
/// if the table grows between their starts.
class PageRuns final : public TableParts {
 public:
  PageRuns(Lanes& lanes, const PostgresCatalog& catalog, const Table& table, std::uint64_t page_count,
           const Shard& shard)
      : lanes_(lanes),
        catalog_(catalog),
        table_(table),
        page_count_(page_count),
        next_page_((shard.number - 1) * pages_in_run),
        stride_(shard.count * pages_in_run) {}

  std::size_t open_lanes(std::size_t count) override {
    return lanes_.open(count,
                       catalog_.select_sql(table_, std::vector<bool>(table_.columns.size())) + " LIMIT 0");
  }

  bool has_more() const override { return next_page_ < page_count_; }

  std::unique_ptr<RowReader> next(std::size_t lane) override {
    const std::uint64_t first = std::exchange(next_page_, next_page_ + stride_);
    return std::make_unique<CopyReader>(
        lanes_.at(lane), catalog_, table_,
        fmt::format(" WHERE ctid >= '({},0)' AND ctid < '({},0)'", first, first + pages_in_run));
  }

 private:
  static constexpr std::uint64_t pages_in_run = 96;

  Lanes& lanes_;
  const PostgresCatalog& catalog_;
  const Table& table_;
  std::uint64_t page_count_;
  std::uint64_t next_page_;
  std::uint64_t stride_;
};

class PostgresSource final : public DivisibleSource {
 public:
  PostgresSource(std::string_view connection, ValueInspection inspection, const std::string& snapshot)
      : connection_(connection),
        catalog_(connection_, inspection, snapshot),
        lanes_(connection_, connection) {}

  Catalog catalog() override { return catalog_.read(); }

  Table describe_query(std::string_view sql) override {
    const Result description = connection_.describe(std::string(sql));
    std::vector<PostgresCatalog::QueryColumn> columns;
    const PGresult* result = description.get();
    columns.reserve(static_cast<std::size_t>(PQnfields(result)));
    for (int i = 0; i < PQnfields(result); ++i) {
      columns.push_back(
          {PQfname(result, i), {std::to_string(PQftype(result, i)), std::to_string(PQfmod(result, i))}});
    }
    return catalog_.describe_query(sql, columns);
  }

  void prepare(std::span<Table> tables) override { catalog_.prepare(tables); }
  void add_keys(std::span<Table> tables) override { catalog_.add_keys(tables); }

  std::unique_ptr<RowReader> read_rows(const Table& table) override {
    return std::make_unique<CopyReader>(connection_, catalog_, table);
  }

  void allow_jobs(std::size_t jobs) override { jobs_ = jobs; }

  std::unique_ptr<TableParts> parts_of(const Table& table, const Shard& shard) override {
    constexpr int first_version_with_page_ranges = 140'000;
    // Each connection keeps a process of the server busy, and one is enough for two of our threads.
    if (shard.count == 1 && jobs_ <= 2) return nullptr;
    const std::optional<std::string> heap = catalog_.heap_of(table);
    if (!heap || connection_.server_version() < first_version_with_page_ranges) return nullptr;
    const TextRow size = connection_
                             .query(
                                 "SELECT pg_catalog.pg_relation_size($1::pg_catalog.oid) / "
                                 "pg_catalog.current_setting('block_size')::int",
                                 {*heap})
                             .at(0);
    return std::make_unique<PageRuns>(lanes_, catalog_, table, std::stoull(size.at(0)), shard);
  }

 private:
  Connection connection_;
  PostgresCatalog catalog_;
  Lanes lanes_;
  std::size_t jobs_ = 1;
};

}  // namespace
}  // namespace sqlxml::postgresql

std::unique_ptr<sqlxml::Source> sqlxml::open_postgresql(std::string_view connection,
                                                        ValueInspection inspection,
                                                        const std::string& snapshot) {
  return std::make_unique<postgresql::PostgresSource>(connection, inspection, snapshot);
}
