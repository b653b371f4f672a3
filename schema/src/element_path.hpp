#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include <fmt/format.h>

#include "xml/internal/xerces_parser.hpp"

namespace sqlxml {

/// The path from the root to the current element, such as /Album/row[3]/Title. The number is an element's
/// place in a run of siblings with the same name, and is left out for the first.
class ElementPath {
 public:
  void enter(std::u16string_view name) {
    if (steps_.size() < depth_ + 2) steps_.resize(depth_ + 2);
    Step& step = steps_[depth_++];
    step.number = step.name == name ? step.number + 1 : 1;
    step.name = name;
    steps_[depth_].name.clear();
  }

  void leave() { --depth_; }

  std::string to_string() const {
    std::string path;
    for (std::size_t i = 0; i < depth_; ++i) {
      path += "/" + to_utf8(steps_[i].name.c_str());
      if (steps_[i].number > 1) path += fmt::format("[{}]", steps_[i].number);
    }
    return path;
  }

 private:
  struct Step {
    std::u16string name;
    std::uint64_t number = 0;
  };

  std::vector<Step> steps_;
  std::size_t depth_ = 0;
};

}  // namespace sqlxml
