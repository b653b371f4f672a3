#pragma once

#include <array>

#include "xml/internal/lexical.hpp"

namespace sqlxml {

/// An element of text XML with its tags ready, for the row loop: a value goes between two copies of fixed
/// size, with no event in between. It gives the bytes of `XmlHandler::leaf`.
class TextLeaf {
 public:
  static constexpr std::size_t max_name_bytes = 29;

  /// The references are to the writer's own state.
  TextLeaf(std::string_view name, OutputBuffer& out, bool& in_start_tag)
      : out_(&out), in_start_tag_(&in_start_tag), name_size_(name.size()) {
    copy_text(copy_text(copy_text(start_tag_.data(), "<"), name), ">");
    copy_text(copy_text(copy_text(end_tag_.data(), "</"), name), ">");
  }

  // Each returns false, and writes nothing, for a value that is long or needs escaping.
  template <class Scalar>
  bool write(const Scalar& scalar) const {
    return end(write_lexical(start(), scalar));
  }
  bool write(Text text) const {
    return text.is_plain() && text.view().size() <= max_text_bytes && end(copy_text(start(), text.view()));
  }
  static bool write(const Binary& /*binary*/) { return false; }

 private:
  using Tag = std::array<char, max_name_bytes + 3>;
  static constexpr std::size_t max_text_bytes = 1024;
  static_assert(max_text_bytes >= max_lexical_bytes);

  char* start() const {
    char* out = out_->reserve(1 + 2 * sizeof(Tag) + max_text_bytes);
    const std::size_t name_size = name_size_;
    if (*in_start_tag_) {
      *in_start_tag_ = false;
      *out++ = '>';
    }
    store_little_endian(out, start_tag_);
    return out + name_size + 2;
  }

  bool end(char* out) const {
    out_->commit(out + name_size_ + 3);
    store_little_endian(out, end_tag_);
    return true;
  }

  Tag start_tag_{};
  Tag end_tag_{};
  OutputBuffer* out_;
  bool* in_start_tag_;
  std::size_t name_size_;
};

}  // namespace sqlxml
