#pragma once

#include <cstdint>
#include <string>

#include "sqlxml/base/io.hpp"

namespace sqlxml::validation {

/// Takes the errors of a document, and knows how far it has been read.
class Reporter : public Interface {
 public:
  /// Reports an error at the latest event.
  virtual void report(std::string message) = 0;

  /// The line of the latest event, or in a binary format its byte offset. It is small enough to keep for
  /// every reference to a key.
  virtual std::uint64_t place() const = 0;

  /// Gives a text such as "line 7".
  virtual std::string describe_place(std::uint64_t place) const = 0;
};

}  // namespace sqlxml::validation
