#include "xml/internal/value_run.hpp"

#include "base/internal/bytes.hpp"

namespace sqlxml {

void ValueRun::add(const Atom& atom) {
  if (count_ == 0) {
    first_ = atom;
    if (const auto* text = std::get_if<Text>(&atom)) storage_ = text->view();
    if (const auto* binary = std::get_if<Binary>(&atom)) storage_ = as_chars(binary->bytes);
    count_ = 1;
    return;
  }
  if (!std::holds_alternative<Text>(first_)) {
    storage_ = to_string(take());
    first_ = Text();
  }
  append_text(storage_, atom);
  count_ = 2;
}

Atom ValueRun::take() {
  if (count_ == 0) return Text();
  count_ = 0;
  if (std::holds_alternative<Text>(first_))
    return Text::if_valid(storage_).value_or(Text::with_controls(storage_));
  if (auto* binary = std::get_if<Binary>(&first_)) binary->bytes = as_octets(storage_);
  return first_;
}

}  // namespace sqlxml
