#include "tds/src/fields.hpp"

#include <fmt/core.h>

#include "sqlxml/base/error.hpp"

namespace sqlxml::tds {

void FieldReader::expect_end() const {
  if (!at_end()) throw Error(fmt::format("{} byte(s) follow the last field", unread().size()));
}

void FieldReader::fail_cut_short(std::size_t missing) {
  throw Error(fmt::format("a field is cut short: {} more byte(s) must follow", missing));
}

std::string_view LookAheadInput::refill(std::size_t size) {
  if (stream_ != nullptr) {
    stream_->peek(offset_ + size);
    bytes_ = stream_->buffered();
    has_refilled_ = true;
  }
  return buffered().substr(0, size);
}

void check_size(std::size_t size, std::size_t limit, std::string_view what) {
  if (size > limit)
    throw Error(fmt::format("{} has a length of {}, and TDS 4.2 allows {}", what, size, limit));
}

}  // namespace sqlxml::tds
