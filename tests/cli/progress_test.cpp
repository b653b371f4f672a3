#include "tests/support/test.hpp"

namespace sqlxml::test {
namespace {

TEST(ProgressLine, IsOnlyOnATerminalAndNotWhenQuiet) {
  const TempDir dir;
  const Arguments command =
      sqlxml_with({"export", dir.sqlite("db", "CREATE TABLE things(v DATE); INSERT INTO things VALUES (1)"),
                   "-o", dir.path("out")});
  const auto on_terminal = [](const Arguments& arguments) {
    return output_of({"script", "--quiet", "--return", "--command",
                      fmt::format("'{}'", fmt::join(arguments, "' '")), "/dev/null"});
  };
  EXPECT_THAT(on_terminal(command),
              AllOf(HasSubstr("things: 1 rows, "), HasSubstr("warning"), EndsWith("rows/s\r\x1B[K")));
  EXPECT_EQ(on_terminal(command + Arguments{"--quiet"}), "");
  EXPECT_THAT(run(command).err, AllOf(HasSubstr("warning"), Not(HasSubstr("rows/s"))));
}

}  // namespace
}  // namespace sqlxml::test
