#pragma once

// What nearly every test uses.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/support/documents.hpp"
#include "tests/support/files.hpp"
#include "tests/support/judges.hpp"
#include "tests/support/process.hpp"
#include "tests/support/tsv.hpp"

namespace sqlxml::test {

using testing::AllOf;
using testing::ElementsAre;
using testing::EndsWith;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;
using testing::StartsWith;

#define EXPECT_ERROR(statement, text) \
  EXPECT_THAT(::sqlxml::test::error_of([&] { statement; }), ::testing::HasSubstr(text))

}  // namespace sqlxml::test
