#pragma once

#include <array>
#include <cstddef>
#include <cstring>
#include <string_view>

#include "base/internal/bytes.hpp"
#include "xml/internal/lexical.hpp"

// The text writer's fast path. Most of a document is leaves: elements with one short value and no attributes.
namespace sqlxml {

/// The tags of a leaf, copied from a name that is only borrowed. For a name that may not come again.
class BorrowedTags {
 public:
  explicit BorrowedTags(std::string_view name) : name_(name) {}

  std::size_t max_bytes() const { return 2 * name_.size() + std::string_view("<></>").size(); }
  char* write_start(char* out) const { return copy_text(copy_text(copy_text(out, "<"), name_), ">"); }
  char* write_end(char* out) const { return copy_text(copy_text(copy_text(out, "</"), name_), ">"); }

 private:
  std::string_view name_;
};

/// The tags of a leaf, prepared once for a column. Each is padded to 32 bytes, because a copy of fixed size
/// needs no branch. What comes next overwrites the padding.
class PaddedTags {
 public:
  static constexpr std::size_t max_name_bytes = 29;

  explicit PaddedTags(std::string_view name) : name_size_(name.size()) {
    const BorrowedTags tags(name);
    tags.write_start(start_.data());
    tags.write_end(end_.data());
  }

  static constexpr std::size_t max_bytes() { return 2 * sizeof(Tag); }
  char* write_start(char* out) const {
    return write(out, start_, name_size_ + std::string_view("<>").size());
  }
  char* write_end(char* out) const { return write(out, end_, name_size_ + std::string_view("</>").size()); }

 private:
  using Tag = std::array<char, max_name_bytes + std::string_view("</>").size()>;

  static char* write(char* out, const Tag& tag, std::size_t size) {
    std::memcpy(out, tag.data(), sizeof tag);
    return out + size;
  }

  Tag start_{};
  Tag end_{};
  std::size_t name_size_;
};

/// Writes leaves of one name straight into the text writer's buffer, with one check for room and no events.
/// The bytes are those that `start_element`, `value` and `end_element` would give.
template <class Tags>
class TextLeaf {
 public:
  /// `out` and `in_start_tag` are the text writer's own members, so this must not outlive the writer.
  TextLeaf(std::string_view name, OutputBuffer& out, bool& in_start_tag)
      : tags_(name), out_(&out), in_start_tag_(&in_start_tag) {}

  // Each returns false, and writes nothing, for a value that may be long or needs escaping.
  template <class Scalar>
  bool write(const Scalar& scalar) const {
    end(write_lexical(start(), scalar));
    return true;
  }

  bool write(Text text) const {
    if (!text.is_plain() || text.view().size() > max_value_bytes) return false;
    end(copy_text(start(), text.view()));
    return true;
  }

  static bool write(const Binary& /*binary*/) { return false; }

 private:
  static constexpr std::size_t max_value_bytes = 1024;
  static_assert(max_value_bytes >= max_lexical_bytes);

  char* start() const {
    char* out = out_->reserve(1 + tags_.max_bytes() + max_value_bytes);
    // The parent's start tag is still open if this is its first child.
    if (*in_start_tag_) {
      *in_start_tag_ = false;
      *out++ = '>';
    }
    return tags_.write_start(out);
  }

  void end(char* out) const { out_->commit(tags_.write_end(out)); }

  Tags tags_;
  OutputBuffer* out_;
  bool* in_start_tag_;
};

}  // namespace sqlxml
