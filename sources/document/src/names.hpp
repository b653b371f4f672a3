#pragma once

#include <set>
#include <span>
#include <string>
#include <vector>

namespace sqlxml::document {

/// Joins names with underscores. If that is too long for PostgreSQL, it drops some from the middle.
std::string joined_name(std::span<const std::string> steps);

/// Whether it drops none.
bool is_joined_whole(std::span<const std::string> steps);

/// The form in which every target tells two names apart: without case, and cut to PostgreSQL's 63 bytes.
std::string folded_name(std::string_view name);

/// Hands out names that differ in every target.
class NamePool {
 public:
  bool is_taken(std::string_view name) const { return taken_.contains(folded_name(name)); }

  /// Returns `wanted`, with `_2` or a higher number at its end if it is taken.
  std::string claim(const std::string& wanted);

  /// Claims all of `names` in place. An earlier one has the better claim, but no name is lost to a number.
  void claim_all(std::span<std::string* const> names);

 private:
  std::set<std::string> taken_;
};

}  // namespace sqlxml::document
