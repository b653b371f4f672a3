#include "sqlxml/base/file.hpp"

#include <unistd.h>

#include "base/internal/paths.hpp"
#include "tests/support/test.hpp"

namespace sqlxml::test {
namespace {

namespace fs = std::filesystem;

void replace_file(const std::string& path, std::string_view content) {
  OutputFile file(path);
  file.write(content);
  file.commit();
}

TEST(OutputFile, AppearsOnlyOnCommit) {
  const TempDir dir;
  OutputFile file(dir.write("a", "old"));
  file.write("new");
  file.close();
  EXPECT_EQ(dir.read("a"), "old");
  file.commit();
  EXPECT_EQ(dir.read("a"), "new");
  EXPECT_THAT(dir.list(), ElementsAre("a"));
}

TEST(OutputFile, KeepsTheGroupOfAnotherUsersFile) {
  if (::geteuid() != 0) GTEST_SKIP() << "only root can act as two users";
  const TempDir dir;
  EXPECT_EQ(output_of(shell_in(dir, R"(
      chmod 777 .; cp "$2" .; touch out.xml; chown 4001:4002 out.xml; chmod 660 out.xml
      setpriv --reuid 4003 --regid 4003 --groups 4002 ./sqlxml convert - -o out.xml
      stat -c '%u %g %a' out.xml)"),
                      "<a/>"),
            "4003 4002 660\n");
}

TEST(OutputFile, LeavesNothingWithoutCommit) {
  const TempDir dir;
  OutputFile(dir.path("open")).write("x");
  OutputFile(dir.path("closed")).close();
  EXPECT_THAT(dir.list(), IsEmpty());
}

TEST(OutputFile, KeepsThePermissionsOfTheOldFile) {
  const TempDir dir;
  const fs::perms owner_only = fs::perms::owner_read | fs::perms::owner_write;
  fs::permissions(dir.write("a", "old"), owner_only);
  replace_file(dir.path("a"), "new");
  EXPECT_EQ(fs::status(dir.path("a")).permissions(), owner_only);
}

TEST(OutputFile, WritesThroughASymbolicLinkEvenADanglingOne) {
  const TempDir dir;
  fs::create_symlink("target", dir.path("link"));
  replace_file(dir.path("link"), "first");
  replace_file(dir.path("link"), "second");
  EXPECT_TRUE(fs::is_symlink(dir.path("link")));
  EXPECT_EQ(dir.read("target"), "second");
}

TEST(OutputFile, NamesThePathThatItCannotOpen) {
  const TempDir dir;
  EXPECT_ERROR(OutputFile(dir.path("no/a")), "no/a: cannot open: No such file or directory");
  EXPECT_ERROR(OutputFile(dir.path()), "cannot open: Is a directory");
}

TEST(SameFile, SeesThroughLinksAndSpellings) {
  const TempDir dir;
  fs::create_hard_link(dir.write("a", ""), dir.path("hard"));
  fs::create_symlink("new", dir.path("soft"));
  EXPECT_TRUE(is_same_file(dir.path("a"), dir.path("hard")));
  EXPECT_TRUE(is_same_file(dir.path("soft"), dir.path("./new")));
  EXPECT_FALSE(is_same_file(dir.path("a"), dir.path("new")));
  EXPECT_FALSE(is_same_file("/dev/null", "/dev/null"));
}

}  // namespace
}  // namespace sqlxml::test
