#pragma once

#include <string>
#include <string_view>
#include <utility>

#include "sqlxml/base/io.hpp"

namespace sqlxml {

/// Reads from memory that must outlive it, under a name for errors.
class NamedText final : public ByteSource {
 public:
  NamedText(std::string_view text, std::string name) : text_(text), name_(std::move(name)) {}

  std::size_t read(std::span<char> buffer) override { return text_.read(buffer); }
  std::string name() const override { return name_; }

 private:
  StringSource text_;
  std::string name_;
};

}  // namespace sqlxml
