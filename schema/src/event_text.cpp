#include "schema/src/event_text.hpp"

#include "sqlxml/xml/text.hpp"

namespace sqlxml {

EventText::EventText(XmlReader& reader)
    : reader_(reader), file_(reader.position().file), writer_(make_text_writer(queue_)) {}

std::size_t EventText::read(std::span<char> buffer) {
  if (queue_.read_size == queue_.text.size()) {
    queue_.text.clear();
    queue_.read_size = 0;
  }
  while (queue_.text.empty() && !has_ended_) {
    has_ended_ = !reader_.read_some(relay_);
    if (has_ended_) writer_->finish();
  }
  const std::size_t size = queue_.text.copy(buffer.data(), buffer.size(), queue_.read_size);
  queue_.read_size += size;
  return size;
}

void EventText::advance_to_next_tag() {
  tag_ = unparsed_tags_.at(0);
  unparsed_tags_.pop_front();
}

void EventText::note_tag() {
  const Position at = reader_.position();
  unparsed_tags_.push_back({at.line, at.column, at.byte_offset});
}

void EventText::Relay::start_element(const Name& name, std::span<const Attribute> attributes) {
  owner_.note_tag();
  owner_.writer_->start_element(name, attributes);
}

void EventText::Relay::end_element() {
  owner_.note_tag();
  owner_.writer_->end_element();
}

}  // namespace sqlxml
