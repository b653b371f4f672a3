#include "tests/support/test.hpp"

namespace sqlxml::test {
namespace {

TEST(NameCommand, PrintsOneLineForEachArgument) {
  EXPECT_EQ(run_sqlxml({"name", "escape", "Order Details", "xml:a", "[1,2]"}).out,
            "Order_x0020_Details\n_x0078_ml_x003A_a\n_x005B_1_x002C_2_x005D_\n");
  EXPECT_EQ(run_sqlxml(words("name escape --partial xml:a")).out, "xml:a\n");
  EXPECT_EQ(run_sqlxml(words("name escape 📦 --compat dotnet")).out, "_x0001F4E6_\n");
  EXPECT_EQ(run_sqlxml(words("name escape -- -a export")).out, "_x002D_a\nexport\n");
  EXPECT_EQ(run_sqlxml(words("name escape name convert")).out, "name\nconvert\n");
  EXPECT_EQ(run_sqlxml(words("name unescape Order_x0020_Details")).out, "Order Details\n");
}

TEST(NameCommand, ReadsLinesFromStandardInput) {
  EXPECT_EQ(run_sqlxml(words("name escape"), "\uFEFFa b\r\n1\r\n").out, "a_x0020_b\n_x0031_\n");
  const Outcome checked = run_sqlxml(words("name check"), "a b\n_x\n");
  EXPECT_EQ(checked.status, 0);
  EXPECT_EQ(checked.out, "ok\ta_x0020_b\nok\t_x005F_x\n");
}

TEST(NameCommand, CheckFailsForANameThatCannotComeBack) {
  const Outcome outcome = run_sqlxml(words("name check"), "a\n\xFF\n\nb\n");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_EQ(outcome.out, "ok\ta\n\n\nok\tb\n");
  EXPECT_THAT(outcome.err,
              AllOf(HasSubstr("line 2: the identifier"), HasSubstr("line 3: an empty identifier")));
}

}  // namespace
}  // namespace sqlxml::test
