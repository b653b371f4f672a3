#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "schema/src/validation/components.hpp"
#include "schema/src/validation/key_set.hpp"
#include "schema/src/validation/reporter.hpp"

namespace sqlxml::validation {

/// Checks xs:unique, xs:key and xs:keyref (3.11.4) as a document streams by.
///
/// An element that declares a constraint opens a Scope. The constraint's selector finds elements below it,
/// each of which opens a Selection. Its fields find the values below that. Once a selection has them all,
/// their keys are hashed together, and the scope keeps only the hash.
///
/// XPaths are matched by Seekers. Each is a path that has matched so far down to an open element, and waits
/// for a child that matches its next step. All of these live on stacks that follow the open elements.
class IdentityCheck {
 public:
  /// What an element or an attribute offers to a field.
  struct Value {
    enum class Kind {
      simple,
      absent,   ///< It is nil.
      invalid,  ///< Its type has refused it, which has been reported.
      complex,
    };

    Kind kind;
    std::string_view text{};
    std::string_view key{};
    bool is_nillable = false;
  };

  explicit IdentityCheck(Reporter& reporter) : reporter_(reporter), levels_(1) {}

  /// What the open constraints want of a child that has no attributes, children or constraints of its own.
  enum class Interest {
    none,
    value,  ///< It is only a field, so `add_leaf` will do.
    all,
  };

  Interest interest_in(const Symbol& leaf) const {
    Interest interest = Interest::none;
    for (const Seeker& seeker : std::span(seekers_).subspan(levels_.back().seekers)) {
      if (seeker.only_name != &leaf && seeker.only_name != nullptr) continue;
      if (!seeker.ends_at_field) return Interest::all;
      interest = Interest::value;
    }
    return interest;
  }

  void add_leaf(const Symbol& name, const Value& value);

  /// `element` is null if it has no declaration. Its attributes follow, and later its value and `leave`.
  void enter(const Symbol& name, const Element* element);
  bool needs_attributes() const { return !attribute_seekers_.empty(); }
  void add_attribute(const Symbol& name, const Value& value);
  bool needs_value() const { return value_seekers_.size() > levels_.back().value_seekers; }
  void add_value(const Value& value);
  void leave();

 private:
  struct Scope {
    const IdentityConstraint* constraint;
    /// For a keyref, the scope of the key that it refers to, if the same element declares that.
    std::optional<std::size_t> referred{};
    KeySet keys{};
    std::optional<ForwardReferences>
        references{};  ///< Unset until the first, since even an empty one allocates.
    std::uint64_t last_selected_node = 0;
  };

  struct Field {
    std::uint64_t node = 0;  ///< The one that gave the value, or 0.
    std::string text;
    std::string key;
  };

  struct Selection {
    std::size_t scope = 0;
    std::vector<Field> fields;
    std::size_t missing_values = 0;
    bool has_error = false;
  };

  struct Seeker {
    static constexpr std::uint32_t selector = ~std::uint32_t{0};

    const Path* path;
    std::uint32_t step;
    std::uint32_t field;  ///< Or `selector`.
    std::size_t owner;    ///< The index of a field's selection, or of a selector's scope.
    // `arrive` derives these from the next step.
    const Symbol* only_name = nullptr;  ///< Null if a child of any name may matter.
    bool ends_at_field = false;         ///< Whether a child of that name is the field.
  };

  /// The keys that an open element has got from the scopes below it (3.11.5), for a keyref further up.
  struct InheritedKeys {
    const IdentityConstraint* constraint;
    std::size_t level;
    KeySet keys{};
    KeySet ambiguous{};  ///< Those that came from two children, which count for neither.
  };

  /// The sizes of the stacks before an open element was entered.
  struct Level {
    std::size_t seekers = 0;
    std::size_t value_seekers = 0;
    std::size_t scopes = 0;
    std::size_t selections = 0;
  };

  void open_scopes(const Element& element);
  void arrive(Seeker seeker);
  void select(std::size_t scope);
  void fill(const Seeker& seeker, const Value& value);
  void complete(const Selection& selection);
  void close_scopes(std::size_t first);
  void pass_up(const IdentityConstraint& constraint, KeySet keys);
  void report(const Scope& scope, std::string_view problem);

  Reporter& reporter_;
  std::vector<Level> levels_;
  std::vector<Seeker> seekers_;
  std::vector<Seeker>
      attribute_seekers_;              ///< Fields that have reached the latest element, but for an `@` step.
  std::vector<Seeker> value_seekers_;  ///< Fields that have reached an open element.
  std::vector<Scope> scopes_;
  std::vector<Selection> selections_;  ///< Those past `selection_count_` are kept to reuse their memory.
  std::size_t selection_count_ = 0;
  std::vector<InheritedKeys> inherited_;
  std::uint64_t node_ = 0;  ///< Counts the nodes, so that one that two paths reach is taken once.
  std::string joined_keys_;
};

}  // namespace sqlxml::validation
