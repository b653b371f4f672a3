#include <list>

#include "tds/src/descriptions.hpp"
#include "tds/src/login.hpp"
#include "tds/src/token_stream.hpp"
#include "tests/tds/support.hpp"

namespace sqlxml::test {
namespace {

std::unique_ptr<tds::Socket> connect_to(const TestGateway& gateway) {
  return tds::Socket::connect("127.0.0.1", gateway.port(), tds::deadline_in(60s));
}

bool is_dropped(tds::Socket& socket) {
  std::array<char, 1> byte{};
  try {
    return socket.read(byte) == 0;
  } catch (const Error& error) {
    return !tds::is_timeout(error);
  }
}

std::string joined(const Lines& chunks) { return fmt::format("{}", fmt::join(chunks, "")); }

void expect_same_export(const TestGateway& gateway, std::string_view url_options,
                        const ExportOptions& options) {
  const Exported direct = export_location(gateway.path(), options);
  const Exported served = export_location(gateway.url(url_options), options);
  EXPECT_EQ(served.document, direct.document);
  EXPECT_EQ(served.xsd, direct.xsd);
  EXPECT_EQ(served.warnings.size(), direct.warnings.size());
}

TEST(Gateway, ExportsWhatTheFileDoesWithAndWithoutTls) {
  const TempDir dir;
  const std::string certificate = make_certificate(dir, "server.pem");
  const TestGateway gateway({.certificate_file = certificate});
  gateway.dir().sqlite(
      "shop.sqlite",
      "CREATE VIEW broken AS SELECT * FROM gone; CREATE TABLE many AS " + numbers_up_to(30'000) +
          "; CREATE VIRTUAL TABLE words USING fts5(w); INSERT INTO words VALUES ('w');"
          "CREATE VIRTUAL TABLE bare USING fts5(w, content=''); INSERT INTO bare VALUES ('w')");
  for (const std::string& options :
       {std::string("packet_size=9000"), "ca=" + certificate, "encrypt=login&ca=" + certificate}) {
    SCOPED_TRACE(options);
    expect_same_export(gateway, options, {});
  }
  expect_same_export(gateway, "", {.selection = {.tables = {"dates"}}, .output = {Format::binxml}});
  expect_same_export(gateway, "",
                     {.selection = {.query = "SELECT id, price / 3 AS third, 'a;b' FROM prices"}});
  expect_same_export(gateway, "", {.column_types = {{"texts.short", SqlType::parse("BLOB")}}});
}

TEST(Gateway, ExportsAColumnWhoseNameItMustCut) {
  const TestGateway gateway;
  output_of({"sqlite3", gateway.path()}, "CREATE TABLE wordy AS SELECT 7 AS " + std::string(300, 'c'));
  EXPECT_THAT(export_from(*open_source(gateway.url()), {.selection = {.tables = {"wordy"}}}).document,
              HasSubstr("c>7</c"));
}

TEST(Gateway, LetsAnExportLeaveOutAViewThatFailsWhenRun) {
  const TestGateway gateway;
  output_of({"sqlite3", gateway.path()},
            "CREATE TABLE notes (body TEXT); INSERT INTO notes VALUES ('{}'), ('{');"
            "CREATE VIEW parsed AS SELECT json(body) AS body FROM notes;");
  const Exported exported = export_from(*open_source(gateway.url()));
  EXPECT_EQ(xpath(exported.document, "concat(count(//notes/row), count(//parsed))"), "20");
  EXPECT_THAT(exported.warnings, testing::Contains(AllOf(HasSubstr("parsed"), HasSubstr("malformed JSON"))));
  EXPECT_ERROR(export_from(*open_source(gateway.url()), {{.tables = {"parsed"}}}), "malformed JSON");
}

TEST(Gateway, HasItsCertificateVerified) {
  const TempDir dir;
  const std::string certificate = make_certificate(dir, "server.pem", "DNS:other.invalid");
  const TestGateway gateway({.certificate_file = certificate, .requires_tls = true});
  EXPECT_ERROR(open_source(gateway.url("encrypt=on")), "certificate is refused: self-signed");
  EXPECT_ERROR(open_source(gateway.url("ca=" + make_certificate(dir, "stranger.pem"))),
               "certificate is refused");
  EXPECT_ERROR(open_source(gateway.url("ca=" + certificate)), "IP address mismatch");
  EXPECT_ERROR(open_source(gateway.url("encrypt=off")), "the server requires TLS");
  EXPECT_ERROR(open_source(gateway.url("prelogin=off")), "this server requires TLS");
}

TEST(Gateway, RunsBatchesWithoutSemicolons) {
  const TestGateway gateway;
  tds::Client client(gateway.login());
  EXPECT_THAT(ask(client,
                  "select @@max_precision use [SHOP] select 'select; @@x' union all select 2 -- ;\n"
                  "SET ROWCOUNT 1 WITH t AS (SELECT id FROM numbers) SELECT id AS use FROM t; values (4)"),
              ElementsAre("38", "select; @@x", "2", "1", "4"));
  EXPECT_THAT(ask(client, "SET FMTONLY ON SELECT * FROM numbers\nSET FMTONLY OFF"), IsEmpty());
  EXPECT_EQ(client.columns().size(), 9U);
  EXPECT_ERROR(ask(client, "use other"), "there is no database \"other\"");
  EXPECT_ERROR(ask(client, "set dateformat dmy"), "no option \"DATEFORMAT\"");
  EXPECT_ERROR(ask(client, "select 'open"), "not closed");
  EXPECT_THAT(ask(client, " /* nothing */ "), IsEmpty());
}

TEST(Gateway, SeesChangesExceptInATransaction) {
  const TestGateway gateway;
  const auto change = [&](std::string_view sql) { gateway.dir().sqlite("shop.sqlite", sql); };
  change("PRAGMA journal_mode = WAL");
  tds::Client client(gateway.login());
  EXPECT_THAT(ask(client, "BEGIN TRAN SELECT count(*) FROM unsorted"), ElementsAre("2"));
  change("DELETE FROM unsorted");
  EXPECT_THAT(
      ask(client,
          "SELECT count(*) FROM unsorted\nIF @@TRANCOUNT > 0 COMMIT TRAN SELECT count(*) FROM unsorted"),
      ElementsAre("2", "0"));
}

TEST(Gateway, SendsDocumentsInChunks) {
  const TestGateway gateway;
  tds::Client client(gateway.login());
  const Exported direct = export_location(gateway.path(), {.selection = {.tables = {"texts"}}});
  EXPECT_EQ(joined(ask(client, "sqlxml_xsd main.texts")), direct.xsd);
  const Lines chunks = ask(client, "EXEC dbo.sqlxml_export 'texts'");
  EXPECT_GT(chunks.size(), 20U);
  EXPECT_EQ(joined(chunks), direct.document);
  EXPECT_EQ(joined(ask(client, "EXECUTE sqlxml_export texts, nbfx")),
            export_location(gateway.path(), {.selection = {.tables = {"texts"}}, .output = {Format::nbfx}})
                .document);

  const std::vector<tds::Parameter> parameters{{"@format", {tds::DataType::varchar, 9}, "binxml"},
                                               {"@table", {tds::DataType::text}, "texts"}};
  client.call("sqlxml_export", parameters);
  EXPECT_EQ(converted(joined(read_lines(client))), direct.document);
  EXPECT_EQ(client.finish().return_status, 0);

  EXPECT_ERROR(ask(client, "EXEC sqlxml_xsd 'texts; DROP TABLE texts'"), "there is no table");
  EXPECT_ERROR(ask(client, "EXEC sqlxml_export @table = texts, @format = 'csv'"),
               "@format is xml, binxml or nbfx");
  EXPECT_ERROR(ask(client, "EXEC sqlxml_xsd"), "needs the name of a table");
  EXPECT_ERROR(ask(client, "EXEC sqlxml_xds texts"), "did you mean \"sqlxml_xsd\"");
}

TEST(Gateway, StopsAQueryAndGoesOn) {
  const TempDir dir;
  const std::string certificate = make_certificate(dir, "server.pem");
  const TestGateway gateway({.certificate_file = certificate});
  for (const std::string& trusted : {std::string(), certificate}) {
    tds::ClientOptions options = gateway.login();
    options.ca_file = trusted;
    tds::Client client(options);
    client.execute(endless_query);
    client.cancel();
    client.execute(numbers_up_to(200'000));
    ASSERT_TRUE(client.next_result());
    EXPECT_EQ(client.next_row().size(), 1U);
    client.execute("SELECT 1");
    client.cancel();
    EXPECT_THAT(ask(client, "SELECT 2"), ElementsAre("2"));
  }
  tds::ClientOptions impatient = gateway.login();
  impatient.request_timeout = 1s;
  tds::Client client(impatient);
  EXPECT_ERROR(ask(client, endless_query), "ran out of time, and was cancelled [SQLSTATE HYT00]");
  EXPECT_THAT(ask(client, "SELECT 3"), ElementsAre("3"));
  client.execute(endless_query);  // It must not keep the gateway from stopping.
}

/// The rows, errors and ends of statements in the next response.
Lines outcomes(tds::Channel& channel) {
  Lines lines;
  EXPECT_EQ(channel.in().next_message(), tds::MessageType::response);
  tds::TokenReader reader(channel.in());
  while (const std::optional<tds::Token> token = reader.next()) {
    const std::string line = tds::describe(*token);
    if (line.starts_with("DONE") || line.starts_with("ERROR") || line.starts_with("ROW"))
      lines.push_back(line);
  }
  return lines;
}

TEST(Gateway, AnswersEachKindOfMessage) {
  using tds::MessageType;
  TestGateway gateway;
  std::optional<tds::Channel> channel(connect_to(gateway));
  tds::MessageWriter& out = channel->out();
  out.send(MessageType::login, tds::encode(tds::Login{.user = "ann", .password = "secret"}));
  EXPECT_THAT(outcomes(*channel), ElementsAre(StartsWith("DONE status 0x0000")));

  out.begin(MessageType::sql_batch);
  out.write("SELECT 1");
  out.withdraw();
  EXPECT_THAT(outcomes(*channel), ElementsAre(StartsWith("DONE status 0x0002")));
  out.send(MessageType::bulk_load, tds::encode_bulk_text("x"));
  EXPECT_THAT(outcomes(*channel), ElementsAre(HasSubstr("read-only"), StartsWith("DONE status 0x0002")));
  out.send(MessageType::transaction_request, from_hex("0000 0000"));
  EXPECT_THAT(outcomes(*channel), ElementsAre(HasSubstr("no distributed"), StartsWith("DONE status 0x0002")));
  out.send(MessageType::rpc,
           tds::encode(std::vector<tds::Call>{
               {"unknown"}, {"sqlxml_export", 0, {{"", 0, {tds::DataType::text}, "unsorted"}}}}));
  EXPECT_THAT(outcomes(*channel),
              ElementsAre(HasSubstr("no procedure"), StartsWith("DONEPROC status 0x0083"),
                          StartsWith("ROW '<unsorted>"), StartsWith("DONEINPROC status 0x0011"),
                          StartsWith("DONEPROC status 0x0000")));

  // A second request waits its turn, and does not hide that the client has gone.
  for (const char* sql : {"SELECT 1", "SELECT 2", endless_query, "SELECT 3"})
    out.send(MessageType::sql_batch, sql);
  EXPECT_EQ(outcomes(*channel).at(0), "ROW 1");
  EXPECT_EQ(outcomes(*channel).at(0), "ROW 2");
  channel.reset();
  wait_until([&] { return gateway.warning_count("closed during a request") == 1; });
}

void expect_writes_refused(const TestGateway& gateway) {
  const std::string other = gateway.dir().path("other.sqlite");
  tds::Client client(gateway.login());
  for (const std::string& sql :
       Lines{"DELETE FROM numbers", "SELECT 1; DROP TABLE numbers",
             "WITH t AS (SELECT 1) DELETE FROM numbers RETURNING id",
             "WITH t AS (SELECT 1) DELETE FROM sysobjects", "CREATE TEMP TABLE t (c)",
             "PRAGMA user_version = 1", "ATTACH '" + other + "' AS other", "VACUUM INTO '" + other + "'"})
    EXPECT_ERROR(ask(client, sql), "this server is read-only") << sql;
  EXPECT_ERROR(ask(client, "SELECT load_extension('" + other + "')"), "not authorized");
  EXPECT_ERROR(ask(client, "SELECT readfile('" + other + "')"), "no such function");
  EXPECT_ERROR(ask(client, "SELECT 1" + std::string(2'000'000, ' ')), "over the limit of 1048576 bytes");
  EXPECT_THAT(ask(client, "SELECT count(*) FROM numbers"), ElementsAre("3"));
}

void expect_bad_logins_refused(const TestGateway& gateway) {
  for (const auto& [user, password] :
       {std::pair("ann", "secre"), {"ann", "secrets"}, {"ann", ""}, {"bob", "secret"}}) {
    tds::ClientOptions options = gateway.login();
    options.user = user;
    options.password = password;
    EXPECT_ERROR(tds::Client{options}, "error 18456: login failed");
  }
}

TEST(Gateway, RefusesBadClientsWhileItServesFiftyOthers) {
  TestGateway gateway({.idle_timeout = 3s});
  const std::string before = read_file(gateway.path());
  std::atomic<int> served = 0;
  std::list<std::jthread> others;
  for (int i = 0; i < 50; ++i) {
    others.emplace_back([&](const std::stop_token& stop) {
      tds::Client client(gateway.login());
      ++served;
      for (bool is_last = false; !is_last; std::this_thread::sleep_for(200ms)) {
        is_last = stop.stop_requested();
        EXPECT_THAT(ask(client, "SELECT price FROM numbers WHERE id = 1"), ElementsAre("123.45"));
      }
    });
  }
  wait_until([&] { return served == 50; });

  const auto silent = connect_to(gateway);
  const auto stalled = connect_to(gateway);
  stalled->write(from_hex("02 00 0200 0000 0000 41"));
  tds::Client idle(gateway.login());
  tds::Client not_reading(gateway.login());
  not_reading.execute("SELECT zeroblob(20000000)");

  expect_bad_logins_refused(gateway);
  expect_writes_refused(gateway);
  for (const char* hex : {"FF 01 0008 0000 0000", "02 01 0004 0000 0000", "02 01 0009 0000 0000 00",
                          "12 01 000E 0000 0000 00 FFFF FFFF FF", "01 01 0010 0000 0000 73656C6563742031"}) {
    const auto malformed = connect_to(gateway);
    malformed->write(from_hex(hex));
    EXPECT_TRUE(is_dropped(*malformed)) << hex;
  }
  EXPECT_TRUE(is_dropped(*silent));
  EXPECT_TRUE(is_dropped(*stalled));
  wait_until([&] { return gateway.warning_count("dropped: the time to wait ran out") >= 4; });
  EXPECT_NE(error_of([&] { ask(idle, "SELECT 1"); }), "no error");
  EXPECT_NE(error_of([&] { not_reading.finish(); }), "no error");

  for (std::jthread& other : others) other.request_stop();
  others.clear();
  EXPECT_TRUE(read_file(gateway.path()) == before);
  EXPECT_THAT(gateway.dir().list(), ElementsAre("shop.sqlite"));
}

TEST(Gateway, BoundsItsConnections) {
  TestGateway gateway({.max_connections = 1});
  std::optional<tds::Client> first(gateway.login());
  EXPECT_TRUE(is_dropped(*connect_to(gateway)));
  EXPECT_EQ(gateway.warning_count("refused, since 1 connections are open"), 1U);
  first.reset();
  wait_until([&] { return error_of([&] { tds::Client{gateway.login()}; }) == "no error"; });
}

TEST(Gateway, StopsAStatementAtItsTimeLimitAndKeepsTheTransaction) {
  const TestGateway gateway({.query_timeout = 1s});
  gateway.dir().sqlite("shop.sqlite", fmt::format("CREATE VIEW endless AS {}", endless_query));
  tds::Client client(gateway.login());
  ask(client, "BEGIN TRAN");
  for (const char* sql : {endless_query, "EXEC sqlxml_export endless"})
    EXPECT_ERROR(ask(client, sql), "passes the server's limit of 1 second(s)");
  EXPECT_EQ(ask(client, numbers_up_to(100)).size(), 100U);
}

TEST(Gateway, BoundsTheSizeOfAValue) {
  const TestGateway gateway({.max_value_bytes = 10'000});
  gateway.dir().sqlite("shop.sqlite", "CREATE TABLE large AS SELECT zeroblob(10001) AS v");
  tds::Client client(gateway.login());
  EXPECT_EQ(ask(client, "SELECT zeroblob(10000)").at(0).size(), 10'000U);
  for (const char* sql : {"SELECT zeroblob(10001)", "SELECT v FROM large", "EXEC sqlxml_export large"})
    EXPECT_ERROR(ask(client, sql), "passes the server's limit of 10000 bytes") << sql;
}

TEST(Gateway, LetsNoPragmaChangeASetting) {
  const TestGateway gateway;
  tds::Client client(gateway.login());
  // To SQLite, the first quote is part of a parameter's name.
  EXPECT_ERROR(ask(client, "SELECT $a('); PRAGMA cache_size = 1; --'"), "not authorized");
  EXPECT_THAT(ask(client, "SELECT count(*) FROM pragma_table_info('numbers')"), ElementsAre("9"));
}

TEST(Gateway, OfTheCommandBoundsItsMemory) {
  const TempDir dir;
  const Process server(words("env SQLXML_PASSWORD=secret") + sqlxml_with({"serve", values_database(dir)}) +
                       words("--user ann --port 0 --max-memory-bytes 8000000"));
  wait_until([&] { return server.errors_so_far().ends_with('\n'); });
  tds::Client client(
      login_at(static_cast<std::uint16_t>(std::stoi(split(server.errors_so_far(), ':').back()))));
  EXPECT_ERROR(ask(client, "SELECT zeroblob(9000000 + id) FROM numbers"), "out of memory");
  EXPECT_ERROR(ask(client, "BEGIN TRAN SELECT length(randomblob(9000000)) FROM numbers"), "out of memory");
  EXPECT_ERROR(ask(client, "SELECT 1"), "an earlier error has ended the transaction");
  EXPECT_THAT(ask(client, "ROLLBACK SELECT length(randomblob(1000000))"), ElementsAre("1000000"));
}

}  // namespace
}  // namespace sqlxml::test
