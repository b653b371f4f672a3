#include <csignal>

#include "tests/tds/support.hpp"

// FreeTDS and jTDS judge `sqlxml serve`.
namespace sqlxml::test {
namespace {

class ServeCommand : public testing::Test {
 protected:
  void SetUp() override {
    constexpr std::string_view ready = "listening on 127.0.0.1:";
    wait_until([&] { return server.errors_so_far().ends_with('\n'); });
    const std::string line = server.errors_so_far();
    ASSERT_THAT(line, StartsWith(ready));
    port = line.substr(ready.size(), line.size() - ready.size() - 1);
  }

  void TearDown() override {
    server.signal(SIGTERM);
    EXPECT_EQ(server.wait().status, 0);
  }

  Outcome freetds(const std::string& command, std::string_view input,
                  const std::string& password = "secret") const {
    const std::string configuration = dir.write(
        "freetds.conf",
        "[gateway]\nhost = 127.0.0.1\ntds version = 4.2\nclient charset = UTF-8\nport = " + port + "\n");
    return run(Arguments{"env", "LC_ALL=C.UTF-8", "FREETDSCONF=" + configuration} +
                   words(command + " -S gateway -D shop -U ann -P " + password),
               input);
  }

  std::string xsd() const { return export_location(database, {.selection = {.tables = {"numbers"}}}).xsd; }

  static std::string long_text() { return fmt::format("{}", fmt::join(Lines(35'000, "é."), "")); }

  TempDir dir;
  std::string database = values_database(dir);
  Process server{Arguments{"env", "SQLXML_PASSWORD=secret"} +
                 sqlxml_with({"serve", database, "--user", "ann", "--port", "0"})};
  std::string port;
};

constexpr const char* numbers_as_text =
    "1|-128|9223372036854775807|123.45|123.45|9999999999999999999999999999999999.9999|2.5|0.5|1\n"
    "2|127|-9223372036854775808|-123.45|-0.01|-0.0001|100.0|-1.25|0\n";

TEST_F(ServeCommand, AnswersTsql) {
  const auto tsql = [&](const std::string& sql) { return freetds("tsql -o fhq -t |", sql + "\ngo\n"); };
  EXPECT_EQ(tsql("SELECT * FROM numbers").out,
            numbers_as_text + std::string("3|NULL|NULL|NULL|NULL|NULL|NULL|NULL|NULL\n"));
  EXPECT_EQ(tsql("SELECT day, moment, old FROM dates").out,
            "Feb 29 2024 12:00AM|Jan  1 1753 11:59PM|1066-10-14\nNULL|NULL|NULL\n");
  EXPECT_TRUE(tsql("SELECT short, long, bytes FROM texts").out ==
              "é€ 取扱 📦|" + long_text() + "|00ff10\nNULL|NULL|NULL\n");
  EXPECT_EQ(on_one_line(tsql("EXEC sqlxml_xsd numbers").out), on_one_line(xsd()));

  const Outcome failed = tsql("SELECT * FROM missing\ngo\nSELECT 'é'");
  EXPECT_THAT(failed.err, AllOf(HasSubstr("Msg 50000 (severity 16"), HasSubstr("no such table: missing")));
  EXPECT_EQ(failed.out, "é\n");
  EXPECT_THAT(freetds("tsql", "", "wrong").err, HasSubstr("login failed"));
}

TEST_F(ServeCommand, AnswersBsqldb) {
  const auto bsqldb = [&](const std::string& sql) { return freetds("bsqldb -q -t |", sql + "\ngo\n"); };
  // bsqldb has room for 21 characters of any decimal, so it is not given the widest.
  EXPECT_EQ(bsqldb("SELECT id, small, big, price, rate, loose, ratio, flag FROM numbers").out,
            "1|-128|9223372036854775807|123.45|123.45|2.5|0.5|1\n"
            "2|127|-9223372036854775808|-123.45|-0.01|100.0|-1.25|0\n"
            "3|NULL|NULL|NULL|NULL|NULL|NULL|NULL\n");
  EXPECT_EQ(bsqldb("SELECT day, moment FROM dates").out,
            "Feb 29 2024 12:00:00:000AM|Jan  1 1753 11:59:59:997PM\nNULL|NULL\n");
  EXPECT_TRUE(bsqldb("SELECT short, long FROM texts").out == "é€ 取扱 📦|" + long_text() + "\nNULL|NULL\n");
  EXPECT_EQ(on_one_line(bsqldb("EXEC sqlxml_xsd numbers").out), on_one_line(xsd()));

  const Outcome failed = bsqldb("DELETE FROM numbers");
  EXPECT_EQ(failed.status, 16);
  EXPECT_THAT(failed.err, HasSubstr("this server is read-only"));
}

TEST_F(ServeCommand, AnswersJtdsUnderBothItsUrls) {
  for (const std::string kind : {"sqlserver", "sybase"}) {
    SCOPED_TRACE(kind);
    std::string out =
        output_of({"java", "-XX:TieredStopAtLevel=1", "-cp", "/usr/share/java/jtds.jar",
                   source_path("tests/tds/JtdsClient.java"),
                   fmt::format("jdbc:jtds:{}://127.0.0.1:{}/shop;TDS=4.2", kind, port), "ann", "secret"});
    if (const std::size_t at = out.find(long_text()); at != std::string::npos)
      out.replace(at, long_text().size(), "LONG");
    EXPECT_EQ(out,
              numbers_as_text +
                  std::string(
                      "3|null|null|null|null|null|null|null|null\n"
                      "2024-02-29 00:00:00.0|1753-01-01 23:59:59.997|1066-10-14|2024-02-29 01:02:03.000004\n"
                      "null|null|null|null\n"
                      "é€ 取扱 📦|LONG\n"
                      "null|null\n"
                      "failed: no such table: missing [SQLSTATE 42000]\n"
                      "failed: cancelled\n"
                      "-123.45\n") +
                  xsd());
  }
}

TEST_F(ServeCommand, AnswersTheExportCommand) {
  const Arguments command =
      sqlxml_with({"export", "tds://ann@127.0.0.1:" + port + "/shop", "--table", "numbers"});
  EXPECT_EQ(output_of(words("env SQLXML_PASSWORD=secret") + command),
            output_of(sqlxml_with({"export", database, "--table", "numbers"})));
  EXPECT_EQ(run(words("env SQLXML_PASSWORD=wrong") + command).status, 1);
  EXPECT_EQ(run(words("env -u SQLXML_PASSWORD") + command).status, 2);
  const Arguments serve = sqlxml_with({"serve", database, "--user", "ann", "--port", "0"});
  EXPECT_THAT(run(words("env SQLXML_PASSWORD=") + serve).err, HasSubstr("needs a user and a password"));
}

}  // namespace
}  // namespace sqlxml::test
