// A .gz output is one ordinary gzip member, with the same bytes for any number of jobs.
#include <random>

#include "base/compression/internal/compression.hpp"
#include "tests/support/test.hpp"

namespace sqlxml::test {
namespace {

constexpr std::size_t gzip_piece_size = std::size_t{2} << 20U;

/// Python's zlib stops after one member, and says what is left.
std::string only_member_of(const std::string& path) {
  return output_of({"python3", "-c", R"(
import sys, zlib
member = zlib.decompressobj(31)
sys.stdout.buffer.write(member.decompress(open(sys.argv[1], "rb").read()))
assert member.eof and not member.unused_data)",
                    path});
}

TEST(GzipJobs, GiveTheSameBytesWhichEveryReaderTakesWhole) {
  const TempDir dir;
  const std::string path = dir.sqlite("t.db", R"(
    CREATE TABLE t (number INT, square INT, remark TEXT);
    INSERT INTO t SELECT value, value * value, printf('%.*c', value % 300, 'x') FROM generate_series(1, 45000);)");
  const std::string plain = output_of(sqlxml_with({"export", path}));
  ASSERT_GT(plain.size(), 4 * gzip_piece_size);
  for (const std::string jobs : {"1", "2", "5"}) {
    output_of(sqlxml_with({"export", path, "--jobs", jobs, "-o", dir.path(jobs + ".xml.gz")}));
    EXPECT_TRUE(dir.read(jobs + ".xml.gz") == dir.read("1.xml.gz")) << jobs << " jobs";
  }
  const std::string compressed = dir.path("1.xml.gz");
  EXPECT_TRUE(output_of({"gzip", "-dc", compressed}) == plain);
  EXPECT_TRUE(only_member_of(compressed) == plain);
  EXPECT_TRUE(run_dotnet("gunzip", dir.read("1.xml.gz")).out == plain);
}

TEST(GzipJobs, TakeAnySizeAndBytesThatDoNotCompress) {
  const TempDir dir;
  std::mt19937 random(1);
  std::string bytes(gzip_piece_size, '\0');
  std::ranges::generate(bytes, [&] { return static_cast<char>(random()); });
  bytes.append(gzip_piece_size + 1, 'x');
  for (const std::size_t size : {std::size_t{0}, gzip_piece_size, gzip_piece_size + 1, bytes.size()}) {
    CompressingFile file(dir.path("out.gz"), 3);
    file.write(std::string_view(bytes).substr(0, size));
    file.commit();
    EXPECT_TRUE(only_member_of(dir.path("out.gz")) == bytes.substr(0, size)) << size;
  }
}

TEST(GzipJobs, ReportAFullDiskAndLeaveTheOldFile) {
  const TempDir dir;
  dir.sqlite(
      "t.db",
      "CREATE TABLE t (s TEXT); INSERT INTO t SELECT printf('%.100000c', 'x') FROM generate_series(1, 110);");
  dir.write("out.xml.gz", "old");
  for (const std::string jobs : {"1", "2"}) {
    const Outcome outcome =
        run(shell_in(dir, "ulimit -f 1; sqlxml export t.db -o out.xml.gz --jobs " + jobs));
    EXPECT_EQ(outcome.status, 1) << outcome;
    EXPECT_THAT(outcome.err, HasSubstr("out.xml.gz: cannot write"));
    EXPECT_EQ(dir.read("out.xml.gz"), "old");
  }
}

TEST(GzipJobs, LeaveNoFileWithoutCommit) {
  const TempDir dir;
  CompressingFile(dir.path("out.gz"), 3).write(std::string(3 * gzip_piece_size, 'x'));
  EXPECT_THAT(dir.list(), IsEmpty());
}

}  // namespace
}  // namespace sqlxml::test
