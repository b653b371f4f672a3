// What -o does with something other than a regular file: the same as the shell's >.
#include "tests/support/test.hpp"

namespace sqlxml::test {
namespace {

class Output : public testing::TestWithParam<std::string> {
 protected:
  Output() {
    dir_.sqlite("db", "CREATE TABLE t AS SELECT value FROM generate_series(1, 10000)");
    output_of(shell_in(dir_, fmt::format("sqlxml export db >db.xml; sqlxml {} >expected", GetParam())));
  }

  /// In `script`, job is the command with its -o.
  Outcome run_script(const std::string& script) const {
    return run(shell_in(dir_, fmt::format(R"(job() {{ sqlxml {} -o "$1"; }}; {})", GetParam(), script)));
  }

  void expect_success(const std::string& script) const {
    const Outcome outcome = run_script(script);
    EXPECT_EQ(outcome.status, 0) << script << "\n" << outcome;
  }

  TempDir dir_;
};

TEST_P(Output, ToAFifoFeedsItsReader) {
  expect_success("mkfifo pipe; cat pipe >got & job pipe; wait; test -p pipe; cmp got expected");
  expect_success("job >(cat >piped); wait $!; cmp piped expected");
}

TEST_P(Output, ToADeviceWritesIt) {
  expect_success("job /dev/null; test -c /dev/null");
  expect_success("job /dev/stdout | cmp - expected");
  expect_success(
      "{ echo first; job /dev/stdout; echo last; } >got; { echo first; cat expected; echo last; } | cmp - "
      "got");
  expect_success("echo first >log; job /dev/fd/3 3>>log; { echo first; cat expected; } | cmp - log");
}

TEST_P(Output, ToASymbolicLinkReplacesItsFile) {
  expect_success(R"(mkdir far; echo old >far/file; chmod 640 far/file; ln -s far/file near; ln -s near link
                    job link; test -L link; test -L near; cmp far/file expected; [[ $(stat -c %a far/file) == 640 ]])");
  expect_success("ln -s far/new dangling; job dangling; test -L dangling; cmp far/new expected");
}

TEST_P(Output, ToWhatTheShellRefusesIsAnError) {
  EXPECT_THAT(run_script("mkdir folder; job folder").err, HasSubstr("folder: cannot open: Is a directory"));
  EXPECT_THAT(run_script("ln -s loop loop; job loop").err, HasSubstr("Too many levels of symbolic links"));
  EXPECT_THAT(run_script("job missing/file").err, HasSubstr("No such file or directory"));
}

INSTANTIATE_TEST_SUITE_P(Of, Output, testing::Values("xsd db", "export db", "convert db.xml"),
                         [](const auto& instance) { return words(instance.param).front(); });

}  // namespace
}  // namespace sqlxml::test
