// PostgreSQL, through libpq and through ODBC, beside psql.
#include "tests/differential/differential.hpp"
#include "tests/support/live.hpp"

namespace sqlxml::test {
namespace {

constexpr const char* postgres_own_types_sql = R"(
  CREATE TYPE mood AS ENUM ('sad', 'so <so>', '📦'); CREATE DOMAIN price AS numeric(7,2);
  CREATE TYPE pair AS (n integer, w text);)";

std::string postgres_text_literal(std::string_view text) {
  return fmt::format("convert_from('\\x{}', 'UTF8')", to_hex(text));
}

std::string postgres_interval(RandomValues& random, bool has_months, bool has_days) {
  const std::int64_t months = has_months ? random.between(0, 30'000) : 0;
  const std::int64_t days = has_days ? random.between(0, 100'000) : 0;
  const std::string time = has_days ? random.time(6) : "00:00:00";
  return fmt::format("{}interval '{} months {} days {}'", random.one_in(2) ? "-" : "", months, days, time);
}

/// A type whose literal is `format`, filled with small random numbers.
TypeUnderTest postgres_type_of_numbers(const std::string& declaration, const std::string& format) {
  return {declaration, [format](RandomValues& random) {
            const std::int64_t low = random.between(1, 99);
            return fmt::format(fmt::runtime(format), low, random.between(100, 255));
          }};
}

std::vector<TypeUnderTest> postgres_types_under_test() {
  using R = RandomValues&;
  const auto quoted = [](const std::string& text) { return "'" + text + "'"; };
  const auto or_special = [](R r, const std::string& number) {
    return r.one_in(20) ? r.one_of({"'NaN'", "'Infinity'", "'-Infinity'", "'-0'"}) : "'" + number + "'";
  };
  return {
      {"smallint", [](R r) { return r.integer(16); }},
      {"integer", [](R r) { return r.integer(32); }},
      {"bigint", [](R r) { return r.integer(64); }},
      {"oid", [](R r) { return r.unsigned_integer(32); }},
      {"numeric(18,4)", [](R r) { return r.decimal(18, 4); }},
      {"numeric(38,0)", [](R r) { return r.decimal(38, 0); }},
      {"numeric", [](R r) { return r.decimal(80, 35); }},
      {"price", [](R r) { return r.decimal(7, 2); }},
      {"money", [](R r) { return r.decimal(18, 2); }, Spelling::same, "{}::numeric"},
      {"real", [=](R r) { return or_special(r, r.single_float()); }, Spelling::single_float},
      {"double precision", [=](R r) { return or_special(r, r.double_float()); }, Spelling::double_float},
      {"boolean",
       [](R r) {
         return r.one_of({"true", "false"});
       },
       Spelling::boolean},
      {"char(5)", [](R r) { return postgres_text_literal(r.text(5)); }},
      {"varchar(30)", [](R r) { return postgres_text_literal(r.text(30)); }},
      {"text", [](R r) { return postgres_text_literal(r.text(6000)); }},
      {"name", [](R r) { return postgres_text_literal(r.text(15)); }},
      {"bytea", [](R r) { return "'\\x" + to_hex(r.bytes(0, 9000)) + "'"; }, Spelling::hex},
      {"bit(9)", [=](R r) { return quoted(r.bits(9, 9)); }},
      {"varbit(70)", [=](R r) { return quoted(r.bits(0, 70)); }},
      {"date", [=](R r) { return quoted(r.date(1, 9999)); }},
      {"time", [=](R r) { return quoted(r.time(6)); }, Spelling::moment},
      {"timetz(3)", [=](R r) { return quoted(r.time(3) + r.zone()); }, Spelling::moment},
      {"timestamp", [=](R r) { return quoted(r.timestamp(1, 9999, 6)); }, Spelling::moment},
      {"timestamptz", [=](R r) { return quoted(r.timestamp(2, 9998, 6) + r.zone()); }, Spelling::moment},
      {"interval", [](R r) { return postgres_interval(r, true, true); }, Spelling::duration},
      {"interval year to month", [](R r) { return postgres_interval(r, true, false); }, Spelling::duration},
      {"interval day to second", [](R r) { return postgres_interval(r, false, true); }, Spelling::duration},
      {"uuid", [=](R r) { return quoted(r.uuid()); }},
      {"json", [](R r) { return "to_json(" + postgres_text_literal(r.text(20)) + ")"; }},
      {"jsonb", [](R r) { return "jsonb_build_array(" + r.decimal(30, 9) + ")"; }},
      {"xml", [=](R r) { return quoted(r.word()); }},
      {"mood",
       [](R r) {
         return r.one_of({"'sad'", "'so <so>'", "'📦'"});
       }},
      {"text[]",
       [](R r) {
         return "'{" + r.word() + r.one_of({"", ",NULL", ",b,c"}) + "}'";
       }},
      postgres_type_of_numbers("bigint[][]", "'{{{{{0},NULL}},{{-{1},{0}}}}}'"),
      {"pair",
       [](R r) {
         return "'(" + r.integer(32) + "," + r.one_of({"", "é", "word"}) + ")'";
       },
       Spelling::same, "CASE WHEN num_nulls({0}) = 0 THEN ARRAY[({0}).n::text, ({0}).w] END"},
      postgres_type_of_numbers("inet", "'10.{0}.{1}.1/24'"),
      postgres_type_of_numbers("macaddr", "'08:00:2b:01:{0:02x}:{1:02x}'"),
      postgres_type_of_numbers("int4range", "'({0},{1}]'"),
      postgres_type_of_numbers("point", "'({0}.1,-{1})'"),
      postgres_type_of_numbers("tsvector", "'cat:{0} é:{1}'"),
  };
}

class PostgresBesidePsql : public testing::Test {
 protected:
  /// psqlODBC fetches 2,000 rows at a time. A part is 96 pages, and the widest table has several.
  RandomDatabase fill() const {
    server_.sql(postgres_own_types_sql);
    const auto run_script = [&](const std::string& script) { server_.sql(script); };
    const auto print = [&](const std::string& script) {
      const std::string output =
          output_of(server_.psql() + words("-z -0 -P null=(null)"),
                    "SET TimeZone = 'UTC'; SET IntervalStyle = 'iso_8601';\n" + script);
      return split_cells(output, {"\0", 1}, "(null)");
    };
    return {{run_script, print}, postgres_types_under_test(), counts_around({1, 1024, 2000, 4096}), 3000};
  }

  PostgresServer server_;
};

TEST_F(PostgresBesidePsql, ThroughLibpq) {
  const RandomDatabase database = fill();
  ASSERT_GT(std::stoi(server_.sql("SELECT max(pg_relation_size(oid)) / 8192 FROM pg_class")), 2 * 96);
  for (const std::size_t jobs : {1U, 3U}) database.expect_same_tables(*open_source(server_.url()), jobs);
  database.expect_same_queries(*open_source(server_.url()));
}

TEST_F(PostgresBesidePsql, ThroughOdbc) {
  const RandomDatabase database = fill();
  database.expect_same_tables(*open_source(server_.odbc()), 2);
  database.expect_same_queries(*open_source(server_.odbc()));
}

}  // namespace
}  // namespace sqlxml::test
