#include "schema/src/validation/identity_check.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "base/internal/messages.hpp"
#include "schema/src/validation/value_key.hpp"

namespace sqlxml::validation {
namespace {

using ConstraintKind = IdentityConstraint::Kind;

/// More than a message quotes.
constexpr std::size_t kept_text_bytes = 512;

template <class Item>
void truncate(std::vector<Item>& stack, std::size_t size) {
  stack.erase(stack.begin() + static_cast<std::ptrdiff_t>(size), stack.end());
}

}  // namespace

void IdentityCheck::enter(const Symbol& name, const Element* element) {
  const std::size_t first = levels_.back().seekers;
  const std::size_t end = seekers_.size();
  levels_.push_back({end, value_seekers_.size(), scopes_.size(), selection_count_});
  attribute_seekers_.clear();
  ++node_;
  for (std::size_t i = first; i < end; ++i) {
    Seeker seeker = seekers_[i];
    const Path& path = *seeker.path;
    if (path.starts_at_any_depth && seeker.step == 0) arrive(seeker);
    if (seeker.step < path.steps.size() && path.steps[seeker.step++].matches(name)) arrive(seeker);
  }
  if (element != nullptr && !element->identity_constraints.empty()) open_scopes(*element);
}

void IdentityCheck::open_scopes(const Element& element) {
  const std::size_t first = scopes_.size();
  for (const IdentityConstraint* constraint : element.identity_constraints) {
    const auto referred = std::ranges::find(element.identity_constraints, constraint->referred);
    Scope& scope = scopes_.emplace_back(Scope{constraint});
    if (referred != element.identity_constraints.end())
      scope.referred = first + static_cast<std::size_t>(referred - element.identity_constraints.begin());
    for (const Path& path : constraint->selector) arrive({&path, 0, Seeker::selector, scopes_.size() - 1});
  }
}

/// The steps before `seeker.step` lead to the element that has just been entered.
void IdentityCheck::arrive(Seeker seeker) {
  const Path& path = *seeker.path;
  const bool is_direct = !path.starts_at_any_depth && seeker.step < path.steps.size();
  seeker.only_name = is_direct ? path.steps[seeker.step].name : nullptr;
  seeker.ends_at_field = seeker.only_name != nullptr && seeker.field != Seeker::selector && !path.attribute &&
                         seeker.step + 1 == path.steps.size();
  if (seeker.step < path.steps.size() || (path.starts_at_any_depth && seeker.step == 0))
    seekers_.push_back(seeker);
  if (seeker.step < path.steps.size()) return;
  if (seeker.field == Seeker::selector) return select(seeker.owner);
  (path.attribute ? attribute_seekers_ : value_seekers_).push_back(seeker);
}

void IdentityCheck::select(std::size_t scope) {
  if (std::exchange(scopes_[scope].last_selected_node, node_) == node_) return;
  const std::vector<std::vector<Path>>& fields = scopes_[scope].constraint->fields;
  const std::size_t index = selection_count_++;
  if (index == selections_.size()) selections_.emplace_back();
  Selection& selection = selections_[index];
  selection.scope = scope;
  selection.fields.resize(fields.size());
  selection.missing_values = fields.size();
  selection.has_error = false;
  for (std::uint32_t field = 0; field < fields.size(); ++field) {
    selection.fields[field].node = 0;
    for (const Path& path : fields[field]) arrive({&path, 0, field, index});
  }
}

void IdentityCheck::add_attribute(const Symbol& name, const Value& value) {
  ++node_;
  for (const Seeker& seeker : attribute_seekers_) {
    if (seeker.path->attribute->matches(name)) fill(seeker, value);
  }
}

void IdentityCheck::add_value(const Value& value) {
  ++node_;
  for (const Seeker& seeker : std::span(value_seekers_).subspan(levels_.back().value_seekers))
    fill(seeker, value);
}

void IdentityCheck::add_leaf(const Symbol& name, const Value& value) {
  ++node_;
  for (const Seeker& seeker : std::span(seekers_).subspan(levels_.back().seekers)) {
    if (seeker.only_name == &name) fill(seeker, value);
  }
}

void IdentityCheck::fill(const Seeker& seeker, const Value& value) {
  Selection& selection = selections_[seeker.owner];
  Field& field = selection.fields[seeker.field];
  const std::uint64_t earlier_node = std::exchange(field.node, node_);
  if (earlier_node == node_ || selection.has_error) return;
  const Scope& scope = scopes_[selection.scope];
  std::string_view problem;
  if (value.is_nillable && scope.constraint->kind == ConstraintKind::key) problem = "is a nillable element";
  if (value.kind == Value::Kind::complex) problem = "is an element that has no simple type";
  if (earlier_node != 0) problem = "matches more than one value";
  if (!problem.empty()) report(scope, fmt::format("field {} {}", seeker.field + 1, problem));
  selection.has_error = !problem.empty() || value.kind == Value::Kind::invalid;
  if (selection.has_error || value.kind == Value::Kind::absent) return;
  field.text.clear();
  field.text += value.text.substr(0, kept_text_bytes);
  field.key.clear();
  field.key += value.key;
  if (--selection.missing_values == 0) complete(selection);
}

void IdentityCheck::complete(const Selection& selection) {
  joined_keys_.clear();
  for (const Field& field : selection.fields) {
    const std::size_t start = joined_keys_.size();
    joined_keys_ += field.key;
    end_part(joined_keys_, start);
  }
  const WideHash key = wide_hash(joined_keys_);
  Scope& scope = scopes_[selection.scope];
  if (scope.constraint->kind == ConstraintKind::keyref) {
    if (scope.referred && scopes_[*scope.referred].keys.contains(key)) return;
    if (!scope.references) scope.references.emplace();
    scope.references->push_back({key, reporter_.place()});
  } else if (!scope.keys.insert(key)) {
    std::vector<std::string> values;
    for (const Field& field : selection.fields) values.push_back(quote_value(field.text));
    report(scope, fmt::format("duplicate value {}", fmt::join(values, ", ")));
  }
}

void IdentityCheck::leave() {
  const Level level = levels_.back();
  for (; selection_count_ > level.selections; --selection_count_) {
    const Selection& selection = selections_[selection_count_ - 1];
    const Scope& scope = scopes_[selection.scope];
    if (selection.missing_values == 0 || selection.has_error || scope.constraint->kind != ConstraintKind::key)
      continue;
    const auto missing = std::ranges::find(selection.fields, 0U, &Field::node);
    report(scope, fmt::format("field {} has no value", missing - selection.fields.begin() + 1));
  }
  truncate(seekers_, level.seekers);
  truncate(value_seekers_, level.value_seekers);
  if (scopes_.size() > level.scopes || !inherited_.empty()) close_scopes(level.scopes);
  levels_.pop_back();
}

/// Checks the keyrefs of the element that ends, and passes its keys on to its parent.
void IdentityCheck::close_scopes(std::size_t first) {
  std::vector<InheritedKeys> inherited;
  for (; !inherited_.empty() && inherited_.back().level == levels_.size(); inherited_.pop_back())
    inherited.push_back(std::move(inherited_.back()));

  // What the element inherits joins its own keys, or makes a scope of its own.
  for (const InheritedKeys& from_below : inherited) {
    const std::span own = std::span(scopes_).subspan(first);
    const auto found = std::ranges::find(own, from_below.constraint, &Scope::constraint);
    Scope& scope = found != own.end() ? *found : scopes_.emplace_back(Scope{from_below.constraint});
    from_below.keys.for_each([&](WideHash key) {
      if (!from_below.ambiguous.contains(key)) scope.keys.insert(key);
    });
  }

  const std::span closing = std::span(scopes_).subspan(first);
  for (const Scope& scope : closing) {
    if (!scope.references) continue;
    const auto referred = std::ranges::find(closing, scope.constraint->referred, &Scope::constraint);
    for_each_dangling(
        *scope.references,
        [&](WideHash key) { return referred != closing.end() && referred->keys.contains(key); },
        [&](std::uint64_t place) {
          report(scope, fmt::format("the value at {} is not found in '{}'", reporter_.describe_place(place),
                                    scope.constraint->referred->name));
        });
  }
  for (Scope& scope : closing) {
    const auto refers_to_it = [&](const Scope& outer) {
      return outer.constraint->referred == scope.constraint;
    };
    if (!scope.keys.empty() && std::ranges::any_of(std::span(scopes_).first(first), refers_to_it))
      pass_up(*scope.constraint, std::move(scope.keys));
  }
  truncate(scopes_, first);
}

void IdentityCheck::pass_up(const IdentityConstraint& constraint, KeySet keys) {
  const std::size_t parent = levels_.size() - 1;
  for (auto known = inherited_.rbegin(); known != inherited_.rend() && known->level == parent; ++known) {
    if (known->constraint != &constraint) continue;
    return keys.for_each([&](WideHash key) {
      if (!known->keys.insert(key)) known->ambiguous.insert(key);
    });
  }
  inherited_.push_back({&constraint, parent, std::move(keys)});
}

void IdentityCheck::report(const Scope& scope, std::string_view problem) {
  reporter_.report(fmt::format("identity constraint '{}': {}", scope.constraint->name, problem));
}

}  // namespace sqlxml::validation
