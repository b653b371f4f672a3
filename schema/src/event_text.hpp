#pragma once

#include <deque>
#include <memory>
#include <string>

#include "sqlxml/xml/events.hpp"

namespace sqlxml {

/// Turns a reader's events into text XML as it is read, because Xerces validates only text. It remembers
/// where each tag was in the reader's input, so that an error in a binary document gets a byte offset there.
class EventText final : public ByteSource {
 public:
  explicit EventText(XmlReader& reader);

  std::size_t read(std::span<char> buffer) override;
  std::string name() const override { return file_; }

  /// Call this whenever the parser reports the start or the end of an element.
  void advance_to_next_tag();

  /// Where that tag is in the reader's input.
  Position position() const { return {file_, tag_.line, tag_.column, tag_.byte_offset}; }

 private:
  struct Place {
    std::optional<std::uint64_t> line;
    std::optional<std::uint64_t> column;
    std::optional<std::uint64_t> byte_offset;
  };

  /// Passes on only elements and text, since comments and processing instructions do not affect validity.
  class Relay final : public XmlHandler {
   public:
    explicit Relay(EventText& owner) : owner_(owner) {}
    void start_element(const Name& name, std::span<const Attribute> attributes) override;
    void end_element() override;
    void value(const Atom& atom) override { owner_.writer_->value(atom); }
    void cdata(Text text) override { owner_.writer_->value(text); }

   private:
    EventText& owner_;
  };

  struct Queue final : Sink {
    void write(std::string_view bytes) override { text += bytes; }
    std::string text;
    std::size_t read_size = 0;
  };

  void note_tag();

  XmlReader& reader_;
  std::string file_;
  Queue queue_;
  std::unique_ptr<XmlWriter> writer_;
  Relay relay_{*this};
  std::deque<Place> unparsed_tags_;
  Place tag_;
  bool has_ended_ = false;
};

}  // namespace sqlxml
