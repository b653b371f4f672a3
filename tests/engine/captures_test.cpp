#include "engine/src/document_input.hpp"
#include "tests/support/test.hpp"

namespace sqlxml::test {
namespace {

/// A message in the nbfs dictionary, and its text.
const std::string ping_message = from_hex("5602 0B017304 0B016106 560E 400450696E67 990568656C6C6F 01 01");

std::string in_soap_envelope(std::string_view body) {
  return fmt::format(R"(<s:Envelope xmlns:s="http://www.w3.org/2003/05/soap-envelope" )"
                     R"(xmlns:a="http://www.w3.org/2005/08/addressing"><s:Body>{}</s:Body></s:Envelope>)",
                     body);
}

const std::string ping_text = in_soap_envelope("<Ping>hello</Ping>");

/// Two messages of a session. The first defines the name "a", and the second adds "b".
const std::string first_of_session = from_hex("020161 420101");
const std::string second_of_session = from_hex("020162 4201 420301 01");

std::string piped_through(const std::string& script, std::string_view input) {
  return output_of({"bash", "-o", "pipefail", "-c", script}, input);
}

std::string raw_deflate_of(std::string_view bytes) {
  const std::string gzip = piped_through("gzip -n", bytes);
  return gzip.substr(10, gzip.size() - 18);
}

std::string with_size_byte(std::string_view bytes) {
  return static_cast<char>(bytes.size()) + std::string(bytes);
}
std::string sized_envelope_of(std::string_view message) { return "\x06" + with_size_byte(message); }

std::string nmf_preamble_with(std::string_view encoding_record, std::string_view mode = "02") {
  return from_hex(fmt::format("000100 01{} 02", mode)) + with_size_byte("net.tcp://host/a") +
         std::string(encoding_record) + "\x0C";
}

const std::string session_preamble = nmf_preamble_with("\x03\x08");
const std::string session_envelopes =
    sized_envelope_of(first_of_session) + sized_envelope_of(second_of_session);
const std::string client_stream = session_preamble + session_envelopes + "\x07";

std::string http_response_with(std::string_view headers, std::string_view body) {
  return fmt::format("HTTP/1.1 200 OK\r\n{}Content-Length: {}\r\n\r\n{}", headers, body.size(), body);
}

std::string in_http_chunks(std::string_view body) {
  std::string chunks;
  for (std::size_t i = 0; i < body.size(); i += 11)
    chunks += fmt::format("{:x};x=y\r\n{}\r\n", body.substr(i, 11).size(), body.substr(i, 11));
  return chunks + "0\r\nChecksum: none\r\n\r\n";
}

/// The text, and then a line for each warning.
std::string capture_with_warnings(std::string_view capture) {
  std::string warnings;
  const std::string text =
      converted(capture, {}, {.on_warning = [&](const Diagnostic& d) { warnings += "\n" + to_string(d); }});
  return text + warnings;
}

InputOptions new_session_options() { return {.nbfx = {.session = std::make_shared<NbfxDictionary>()}}; }

TEST(Captures, MayBeBase64) {
  const InputOptions nbfs{.nbfx = {.dictionary = std::make_shared<NbfxDictionary>(NbfxDictionary::nbfs())}};
  EXPECT_EQ(converted("VgILAXMECwFhBlYOQARQaW5nmQVoZWxsbwEB\n", {}, nbfs), ping_text);
  const std::string xml = "<a><b>??????.</b><c>" + std::string(9000, '~') + "</c></a>";
  for (const Format format : {Format::xml, Format::binxml, Format::nbfx}) {
    const std::string document = converted(xml, {format});
    for (const char* encode :
         {"base64", "base64 -w4", "base64 -w0 | tr -d = | tr +/ '\\055_'", "gzip | base64",
          "base64 | sed 's/$/\\r/' | iconv -t UTF-16", R"(printf '\357\273\277'; base64)"}) {
      EXPECT_EQ(converted(piped_through(encode, document)), converted(xml)) << encode;
    }
  }
  EXPECT_EQ(converted("QAFhAQ==\nQAFiAQ==\n"), "<a/><b/>");
  EXPECT_EQ(converted("QAFhAQ", {}, {Format::nbfx}), "<a/>");
}

TEST(Captures, HaveFaultsInBase64Located) {
  const std::string text =
      piped_through("base64", converted("<a>" + std::string(108, 'x') + "</a>", {Format::nbfx}));
  EXPECT_ERROR(converted(text.substr(0, 80) + "$" + text.substr(81)), "line 2, column 4: '$' cannot be here");
  EXPECT_ERROR(converted(text.substr(0, 78)), "the base64 text ends in the middle of a byte");
  EXPECT_ERROR(converted(text.substr(0, 76)), "decoded base64, byte offset 3: the input is cut short");
  EXPECT_ERROR(converted(text + "..."), "'.' cannot be here in base64");
}

TEST(Captures, MayBeListsOfHexBytes) {
  const char* wireshark =
      "char peer1_0[] = { /* Packet 4 */\n0x40, 0x01 };\n"
      "char peer1_1[4] = { // @\n0x61, 0x99, 0x01, 0x78 };";
  for (const char* list :
       {"40-01-61-99-01-78\r\n", "40:01:61:\n99:01:78", "40, 01, 61, 99, 01, 78",
        "0x40,0x1,0x61,0x99,0x1,0x78,", R"(\x40\x01\x61\x99\x01\x78)",
        "{ 0x40, 0x01, 0x61, 0x99, 0x01, 0x78 }",
        "unsigned char a_bin[] = {\n  0x40, 0x01, 0x61, 0x99, 0x01, 0x78\n};\nunsigned int a_bin_len = 6;\n",
        wireshark}) {
    EXPECT_EQ(converted(list), "<a>x</a>") << list;
  }
  EXPECT_ERROR(converted("40-01-61-99-\n1-78"), "line 2, column 1: '1' is not a byte in hex");
  EXPECT_ERROR(converted("{0x40, 0x01, 0x61, 0x01, 10}"), "'10' is not a byte in hex");
  EXPECT_ERROR(converted("{0x40, 0x01, 0x61, 0x01,"), "before the array's closing brace");
  EXPECT_ERROR(converted("char a[5] = {0x40, 0x01, 0x61, 0x01};"), "has 4 bytes, but is declared to have 5");
  EXPECT_ERROR(converted("char peer0_0[] = {0x40, 0x01, 0x61, 0x01};\nchar peer1_0[] = {0x0b};"),
               "both directions");
  EXPECT_ERROR(converted("0x4001619940" + std::string(60, '6') + "g"), "'g' is not a hex digit");
  EXPECT_ERROR(converted("4001619940" + std::string(60, '6') + "g"), "'g' is not a hex digit");
}

// The characters at the end of each line look like hex.
TEST(Captures, MayBeHexDumps) {
  for (const char* dump : {
           // xxd
           "00000000: 4001 6199 1061 6220 6364 2065 6620 3132  @.a..ab cd ef 12\n"
           "00000010: 3334 2035 36                             34 56\n",
           // hexdump -C
           "00000000  40 01 61 99 10 61 62 20  63 64 20 65 66 20 31 32  |@.a..ab cd ef 12|\n"
           "00000010  33 34 20 35 36                                    |34 56|\n00000015\n",
           // Wireshark, for the server's side
           "    00000000  40 01 61 99 10                                     @.a..\n"
           "    00000005  61 62 20 63 64 20 65 66  20 31 32 33 34 20 35 36   ab cd ef  1234 56\n",
           // Windows PowerShell
           "\r\n\r\n           Path: C:\\a.bin\r\n\r\n           00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D "
           "0E 0F\r\n\r\n"
           "00000000   40 01 61 99 10 61 62 20 63 64 20 65 66 20 31 32  @.a..ab cd ef 12\r\n"
           "00000010   33 34 20 35 36                                   34 56           \r\n\r\n",
           // PowerShell 7
           "\n   Label: C:\\a.bin\n\n          Offset Bytes                                           Ascii\n"
           "                 00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F\n"
           "          ------ ----------------------------------------------- -----\n"
           "0000000000000000 40 01 61 99 10 61 62 20 63 64 20 65 66 20 31 32 @\uFFFDa\uFFFD\uFFFDab cd ef "
           "12\n"
           "0000000000000010 33 34 20 35 36                                  34 56\n",
       }) {
    EXPECT_EQ(converted(dump), "<a>ab cd ef 1234 56</a>") << dump;
    EXPECT_EQ(converted(piped_through("iconv -f UTF-8 -t UTF-16", dump)), "<a>ab cd ef 1234 56</a>") << dump;
  }
}

TEST(Captures, HaveTheOffsetsOfADumpChecked) {
  const std::string xml = "<a>" + std::string(200, 'x') + "</a>";
  const std::string document = converted(xml, {Format::nbfx});
  for (const char* dump : {"od -A x -t x1z", "od -t x1", "od -A d -t x1 -v"})
    EXPECT_EQ(converted(piped_through(dump, document)), xml) << dump;
  const auto read = [&](const char* script) { return converted(piped_through(script, document)); };
  EXPECT_ERROR(read("od -A x -t x1z -v | sed 3d"),
               "line 3, column 1: the hex dump has the offset 000030 after 32");
  EXPECT_ERROR(read("od -A x -t x1z -v | sed 1d"),
               "line 1, column 1: the hex dump has the offset 000010 after 0");
  EXPECT_ERROR(read("od -A x -t x1z -v | sed '2s/78/7g/3'"), "is not a line of a hex dump");
  EXPECT_ERROR(read("od -A x -t x1z | sed 4,5d"), "the dump ends after *");
  EXPECT_ERROR(read("od -x"), "this dump has words");
  EXPECT_ERROR(converted("00000000  40 01 61 01    @.a.\n    00000000  0b    .\n"), "both directions");
}

TEST(Captures, MayBeHttpMessages) {
  const std::string type = "Content-Type: application/soap+msbin1\r\n";
  const std::string chunked = "HTTP/1.1 200 OK\r\n" + type + "Transfer-Encoding: chunked\r\n";
  const std::string gzip = piped_through("gzip", ping_message);
  const std::vector<std::string> messages{
      http_response_with(type, ping_message),
      "POST /a HTTP/1.1\ncontent-type:\n application/soap+msbin1\ncontent-length: 27\n\n" + ping_message +
          "\n",
      "HTTP/1.1 100 Continue\r\n\r\n" + http_response_with(type, ping_message),
      "GET /a HTTP/1.1\r\nHost: h\r\n\r\n" + http_response_with(type, ping_message),
      "HTTP/2 200 \r\n" + type + "\r\n" + ping_message,
      chunked + "\r\n" + in_http_chunks(ping_message),
      chunked + "Content-Encoding: gzip\r\n\r\n" + in_http_chunks(gzip),
      http_response_with(type + "Content-Encoding: deflate\r\n", raw_deflate_of(ping_message)),
      http_response_with("Content-Type: application/soap+msbin1+gzip\r\n", gzip),
      // curl -i removes the chunks, and with --compressed and -L also the compression and a body.
      chunked + "\r\n" + ping_message,
      "HTTP/1.1 200 OK\r\n" + type + "Content-Encoding: br\r\nContent-Length: 9\r\n\r\n" + ping_message,
      "HTTP/1.1 302 Found\r\nContent-Length: 5\r\n\r\n" + http_response_with(type, ping_message),
  };
  for (const std::string& message : messages) {
    EXPECT_EQ(capture_with_warnings(message), ping_text) << message;
  }
  const std::string zlib = from_hex("7801 010400FBFF 3C612F3E 02B3010B");
  EXPECT_EQ(converted(http_response_with("Content-Encoding: deflate\r\n", zlib)), "<a/>");
}

TEST(Captures, WarnOfAnHttpStatusOfFailure) {
  const std::string failure = "HTTP/1.1 500 Internal Server Error\r\nContent-Length: 4\r\n\r\n<f/>";
  EXPECT_THAT(capture_with_warnings(http_response_with("", "<a/>") + failure),
              AllOf(StartsWith("<a/>\n<f/>\ninput, byte offset 42: "), HasSubstr("has the status 500")));
}

TEST(Captures, GiveEachDirectionOfHttpItsOwnSession) {
  const std::string type = "Content-Type: application/soap+msbinsession1\r\n";
  const std::string request = "POST /a HTTP/1.1\r\n" + type + "Content-Length: 6\r\n\r\n" + first_of_session;
  EXPECT_EQ(converted(request + "\r\n" + http_response_with(type, from_hex("020162 420101"))), "<a/>\n<b/>");
}

TEST(Captures, HonourTheCharsetOfText) {
  const std::string latin1 = "Content-Type: text/xml; charset=\"ISO-8859-1\"\r\n";
  const std::string declared = "<?xml version='1.0' encoding='utf-8'?><a>\xE9</a>";
  EXPECT_THAT(converted(http_response_with(latin1, declared) + http_response_with(latin1, declared)),
              EndsWith("<a>é</a>\n<a>é</a>"));
  EXPECT_EQ(converted(http_response_with(latin1, "\xEF\xBB\xBF<a>é</a>")), "<a>é</a>");
  EXPECT_EQ(
      converted(nmf_preamble_with("\x03\x05") + sized_envelope_of(from_hex("003C 0061 002F 003E")) + "\x07"),
      "<a/>");
}

TEST(Captures, HaveFaultsInHttpLocated) {
  const std::string whole = http_response_with("", "<a/>");
  const std::string chunked = "HTTP/1.1 200 OK\nTransfer-Encoding: chunked\n\n";
  EXPECT_ERROR(converted(whole.substr(0, whole.size() - 1)),
               "byte offset 41: the input is cut short: 1 more");
  EXPECT_ERROR(converted(whole + "<b/>"), "byte offset 42: this follows the end of an HTTP message");
  EXPECT_ERROR(converted(whole.substr(0, 25)), "byte offset 17: the input is cut short in the HTTP headers");
  EXPECT_ERROR(converted(whole + http_response_with("", "<a></b>")), "message 2, line 1");
  EXPECT_ERROR(converted(chunked + "4\n<a/>\n"), "cut short in the HTTP chunks");
  EXPECT_ERROR(converted(chunked + "3\n<a/>\n0\n\n"), "does not end where its size says");
  EXPECT_ERROR(converted(http_response_with("Content-Length: 3\r\n", "<a/>")), "two different lengths");
  EXPECT_ERROR(converted(http_response_with("Content-Encoding: br\r\n", "\x1B\x03")),
               "'br' is not supported");
  EXPECT_ERROR(converted(http_response_with("Content-Type: multipart/related\r\n", "--a")), "MTOM");
  EXPECT_ERROR(converted(http_response_with("", R"({"a": 1})")), "message 1, byte offset 0: this is JSON");
  EXPECT_ERROR(converted("HTTP/1.1 204 No Content\r\n\r\n"), "no HTTP message here has a body");
}

TEST(Captures, MayBeTheClientsSideOfNetTcp) {
  const std::string start = from_hex("5602 0B017304 0B016106 560E 4201 0A03 89");
  const std::string table = with_size_byte(with_size_byte("Count") + with_size_byte("urn:shelf"));
  const std::string stream = session_preamble + sized_envelope_of(table + start + "\x2A\x01\x01") +
                             sized_envelope_of(from_hex("00") + start + "\x07\x01\x01") + "\x07";
  const std::string text = in_soap_envelope(R"(<Count xmlns="urn:shelf">42</Count>)") + "\n" +
                           in_soap_envelope(R"(<Count xmlns="urn:shelf">7</Count>)");
  EXPECT_EQ(capture_with_warnings(stream), text);
  EXPECT_EQ(converted(to_hex(stream), {}, new_session_options()), text);
  EXPECT_EQ(converted(piped_through("od -A x -t x1z | gzip", stream), {}, {Format::nbfx}), text);
}

TEST(Captures, MayBeNetTcpInAnyModeAndEncoding) {
  const std::string unsized = "\x05" + with_size_byte(ping_message.substr(0, 9)) +
                              with_size_byte(ping_message.substr(9)) + from_hex("00 07");
  EXPECT_EQ(capture_with_warnings(nmf_preamble_with("\x03\x07", "01") + unsized), ping_text);
  EXPECT_EQ(capture_with_warnings(from_hex("000100 0104 020176 0307") + ping_message), ping_text);
  const std::string deflate = "\x04" + with_size_byte("application/soap+msbinsession1+deflate");
  const std::string deflated = sized_envelope_of(raw_deflate_of(first_of_session)) +
                               sized_envelope_of(raw_deflate_of(second_of_session)) + "\x07";
  EXPECT_EQ(converted(nmf_preamble_with(deflate) + deflated), "<a/>\n<a><b/></a>");

  // The server's side does not name its encoding.
  EXPECT_EQ(capture_with_warnings("\x0B" + unsized), ping_text);
  EXPECT_EQ(converted("\x0B" + deflated), "<a/>\n<a><b/></a>");
  EXPECT_EQ(converted("\x0B" + session_envelopes + "\x07"), "<a/>\n<a><b/></a>");
  EXPECT_EQ(converted("\x0B" + sized_envelope_of("<a/>") + "\x07"), "<a/>");
}

TEST(Captures, StartASessionWithEachConnection) {
  const std::string again = session_preamble + sized_envelope_of(from_hex("020163 420101")) + "\x07";
  EXPECT_EQ(converted(client_stream + again), "<a/>\n<a><b/></a>\n<c/>");
  const InputOptions options = new_session_options();
  converted(client_stream, {}, options);
  EXPECT_EQ(converted(again, {}, options), "<c/>");
}

TEST(Captures, HaveFaultsInNetTcpLocated) {
  const std::string fault = "\x08" + with_size_byte("http://example.com/faults/Busy");
  EXPECT_ERROR(converted(fault), "with the fault http://example.com/faults/Busy");
  EXPECT_THAT(capture_with_warnings("\x0B" + session_envelopes + fault),
              AllOf(StartsWith("<a/>\n<a><b/></a>\ninput, byte offset 20: "), HasSubstr("Busy")));
  EXPECT_THAT(capture_with_warnings(session_preamble + session_envelopes), HasSubstr("has no End record"));
  EXPECT_ERROR(converted(client_stream + "x"), "byte offset 46: 0x78 is not a record");
  EXPECT_ERROR(converted(session_preamble + "\x0B"), "both directions");
  EXPECT_ERROR(converted(session_preamble + "\x07"), "has no message");
  EXPECT_ERROR(converted(session_preamble + from_hex("06 FFFFFFFF0F")), "more than 31 bits");
  EXPECT_ERROR(converted(nmf_preamble_with("\x03\x09")), "no known encoding 9");
  EXPECT_ERROR(converted(nmf_preamble_with("\x03\x08\x09" + with_size_byte("application/negotiate"))),
               "upgraded to 'application/negotiate'");
  EXPECT_ERROR(converted(from_hex("0A 1603030000")), "upgraded to TLS or Negotiate");
  // An element cannot continue in the next envelope.
  EXPECT_ERROR(converted(session_preamble + from_hex("0605 020161 4201  0601 01  07")),
               "message 1, byte offset");
}

TEST(Captures, AreNeverCutShortInSilence) {
  for (std::size_t size = 1; size < client_stream.size(); ++size) {
    std::string text;
    const std::string error = error_of([&] { text = capture_with_warnings(client_stream.substr(0, size)); });
    if (error == "no error") {
      EXPECT_THAT(text, HasSubstr("has no End record")) << size;
    }
  }
}

TEST(Captures, HaveTheirFramingListed) {
  const std::string stream = from_hex("000100 0102 020176 0307 0C 0604 40016101 07");
  StringSource source(stream);
  StringSink listing;
  inspect(source, listing);
  EXPECT_EQ(listing.str(),
            "       0  00 01 00                             MC-NMF Version 1.0\n"
            "       3  01 02                                MC-NMF Mode duplex\n"
            "       5  02 01 76                             MC-NMF Via 'v'\n"
            "       8  03 07                                MC-NMF KnownEncoding application/soap+msbin1\n"
            "      10  0C                                   MC-NMF PreambleEnd\n"
            "      11  06 04                                MC-NMF SizedEnvelope of 4 bytes\n"
            "message 1\n"
            "       0  40 01 61                             ShortElement a\n"
            "       3  01                                   EndElement\n"
            "end of message 1\n"
            "      17  07                                   MC-NMF End\n");
}

TEST(Captures, AreImportedAndValidated) {
  const TempDir dir;
  const std::string database = dir.sqlite("db.sqlite", "CREATE TABLE a (b INT)");
  const std::string text = dir.write("text", http_response_with("", "<a><row><b>1</b></row></a>"));
  const std::string binary =
      dir.write("binary", session_preamble + sized_envelope_of(from_hex("0401610162 4201 42038902 01")) +
                              sized_envelope_of(from_hex("00 4201 42038903 01")) + "\x07");
  for (const std::string& file : {text, binary})
    output_of(sqlxml_with({"import", file, "--into", database, "--if-exists", "append"}));
  EXPECT_EQ(output_of({"sqlite3", database, "SELECT b FROM a"}), "1\n2\n3\n");
  const std::string xsd = output_of(sqlxml_with({"xsd", database, "--table", "a"}));
  EXPECT_THAT(validity_errors(dir.read("text"), xsd), IsEmpty());
}

TEST(Captures, LeaveDocumentsThatResembleThemAlone) {
  // A string table that starts like a server's side, and then documents that are all text but for a byte.
  const std::string table = with_size_byte(with_size_byte("Orders") + with_size_byte("Row"));
  EXPECT_EQ(converted(table + from_hex("420101"), {}, new_session_options()), "<Orders/>");
  EXPECT_ERROR(converted(table + from_hex("420101")), "needs --session");
  for (const std::string& xml :
       {"<Customers>" + std::string(40, ',') + "</Customers>", "<a" + std::string(60, 'Z') + "/>"}) {
    EXPECT_EQ(converted(converted(xml, {Format::nbfx})), xml);
  }
  EXPECT_EQ(converted("BZ\x99" + with_size_byte("char a[] = {0x40, 0x01, 0x61, 0x01};")),
            "<str90>char a[] = {0x40, 0x01, 0x61, 0x01};</str90>");
  EXPECT_EQ(converted("QAFhAQ==", {}, {Format::xml}), "QAFhAQ==");
}

TEST(ForeignInput, IsCalledWhatItIs) {
  const std::vector<std::pair<std::string, std::string>> inputs{
      {from_hex("504B0304 1400 0000"), "a ZIP archive,"},
      {from_hex("504B0304 1400 0000") + "[Content_Types].xml", "a ZIP archive of an Office file"},
      {"[ {\"a\": 1} ]", "JSON"},
      {R"({"log": {"version": "1.2", "entries": []}})", "a HAR file"},
      {"Name,\"Town, or city\"\r\nAnn,Rome\r\n", "CSV"},
      {"10,20,30,40\n11,21,31,41\n", "CSV"},
      {piped_through("iconv -t UTF-16", "id\tname\n1\tAnn\n"), "TSV"},
      {"%PDF-1.7\n", "a PDF file"},
      {"SQLite format 3" + from_hex("00 1000"), "an SQLite database"},
      {"create table t (a int);", "an SQL script"},
      {from_hex("D4C3B2A1 0200 0400"), "a pcap"},
      {from_hex("0A0D0D0A 1C000000 4D3C2B1A"), "a pcap"},
      {"GIF89a" + from_hex("0100 0100"), "a GIF image"},
      {"BZh91AY&SY", "bzip2 data"},
      {from_hex("FD377A585A00 0004"), "xz data"},
      {from_hex("377ABCAF271C 0004"), "a 7z archive"},
      {"Dear reader\n", "plain text"},
      {"Customers\n", "plain text"},
      {piped_through("iconv -t UTF-16", http_response_with("", "<a/>")),
       "an HTTP message that was saved as text"},
  };
  for (const auto& [input, name] : inputs) {
    EXPECT_THAT(error_of([&, &input = input] { converted(input); }), HasSubstr("this is " + name));
    EXPECT_THAT(error_of([&, &input = input] { converted(input, {}, new_session_options()); }),
                HasSubstr("this is " + name));
    EXPECT_FALSE(looks_like_document(input)) << name;
  }
  EXPECT_THAT(error_of([] { converted("Dear reader\n", {}, {Format::nbfx}); }), Not(HasSubstr("this is")));
}

TEST(LooksLikeDocument, HoldsForDocumentsAndCaptures) {
  for (const std::size_t size : {std::size_t{1}, std::size_t{9000}}) {
    const std::string xml = "\n<a><b>" + std::string(size, 'x') + "</b></a>";
    for (const Format format : {Format::xml, Format::binxml, Format::nbfx}) {
      for (const char* encode : {"cat", "base64", "gzip | base64", "od -v -A x -t x1z | iconv -t UTF-16"}) {
        const std::string file = piped_through(encode, converted(xml, {format}));
        EXPECT_TRUE(looks_like_document(file.substr(0, 4096))) << encode << size;
      }
    }
  }
  for (const std::string& file : {client_stream, first_of_session, http_response_with("", "<a/>")})
    EXPECT_TRUE(looks_like_document(file)) << file;
}

TEST(LooksLikeDocument, NeverHoldsForAScript) {
  for (const std::string script :
       {"", " \r\n\n", "-- 3c 61 2f 3e\n", "/* <a/> */", "@setup.sql", "@@a\n", "\\connect shop\n",
        "SET NAMES utf8;", "BEGIN", "PRAGMA", "PERFORM a", "GO\n", "COMMIT\n", "<<outer>>\nBEGIN NULL; END;",
        "# dump\n", "DECADE\n", "GET DIAGNOSTICS a = ROW_COUNT;", "DELETE FROM a",
        "spRebuildAllCustomerIndexes\nGO\n"}) {
    for (const char* encode : {"cat", R"(printf '\357\273\277'; cat)", "iconv -t UTF-16", "iconv -t UTF-16LE",
                               "iconv -t UTF-16BE", "iconv -t UTF-32"}) {
      const std::string longer = script + "\nINSERT INTO t VALUES ('\x01" + std::string(5000, 'x') + "');";
      EXPECT_FALSE(looks_like_document(piped_through(encode, script))) << script << encode;
      EXPECT_FALSE(looks_like_document(piped_through(encode, longer).substr(0, 4096))) << script << encode;
    }
  }
}

}  // namespace
}  // namespace sqlxml::test
