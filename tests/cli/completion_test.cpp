// bash, zsh and mandoc judge what the command makes from its own definitions.
#include <regex>

#include "tests/support/test.hpp"

namespace sqlxml::test {
namespace {

/// `line` is in bash's words, of which the last is the one to complete.
std::string bash_completions(const std::string& line) {
  const TempDir dir;
  return output_of(shell_in(dir, fmt::format(R"(set +e; source <(sqlxml --completion bash); COMP_WORDS=({})
      COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1)); _sqlxml; echo -n "${{COMPREPLY[*]}}")",
                                             line)));
}

TEST(Completion, InBash) {
  EXPECT_EQ(bash_completions("sqlxml i"), "import inspect");
  EXPECT_EQ(bash_completions("sqlxml --completion ''"), "bash zsh");
  EXPECT_EQ(bash_completions("sqlxml export db --inv"), "--invalid-chars --invalid-values");
  EXPECT_EQ(bash_completions("sqlxml export db --format ''"), "xml binxml nbfx");
  EXPECT_EQ(bash_completions("sqlxml export db --nulls = n"), "nil");
  EXPECT_EQ(bash_completions("sqlxml clr --srid 4326 --wkb encode geo"), "geometry geography");
  EXPECT_EQ(bash_completions("sqlxml export db -o ''"), "") << "file names are left to bash";
}

TEST(Completion, InZsh) {
  const TempDir dir;
  dir.write("_sqlxml", output_of(sqlxml_with({"--completion=zsh"})));
  // Types each line into a shell in which sqlxml only notes its arguments.
  const std::string script = R"(zmodload zsh/zpty; zpty shell zsh -f -i
      zpty -w shell 'fpath=($PWD $fpath); autoload compinit; compinit -u -D; sqlxml() { echo "$@" >>typed }'
      for line in $'sqlxml exp\t--form\tbi\t-o _sq\t' $'sqlxml clr de\thi\t' exit; do zpty -w shell $line; done
      while zpty -r shell >/dev/null; do; done; cat typed)";
  EXPECT_EQ(output_of(shell_in(dir, "TERM=vt100 timeout 60 zsh -f " + dir.write("script", script))),
            "export --format=binxml -o _sqlxml\nclr decode hierarchyid\n");
}

TEST(ManPage, IsSoundAndHasEveryOptionOfTheHelp) {
  const std::string page = output_of(sqlxml_with({"--manual"}));
  // It has no date, so that a build can be repeated.
  const std::string complaints = run(words("mandoc -T lint -W warning"), page).out;
  EXPECT_THAT(split(complaints, '\n'), ElementsAre(HasSubstr("missing date"), ""));
  const std::string text = output_of(words("mandoc -T html"), page);
  const std::regex option("--[a-z-]+");
  for (const std::string& command : words("xsd export import validate convert inspect name clr")) {
    const std::string help = output_of(sqlxml_with({command, "--help"}));
    EXPECT_THAT(text, HasSubstr("\nsqlxml " + command + " "));
    for (std::sregex_iterator name(help.begin(), help.end(), option); name != std::sregex_iterator(); ++name)
      EXPECT_THAT(text, HasSubstr(name->str()));
  }
}

}  // namespace
}  // namespace sqlxml::test
