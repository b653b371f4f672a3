#pragma once

#include <cstddef>

#include "sqlxml/sources/source.hpp"

namespace sqlxml {

/// What the export asks of the library's own sources, beyond the public interface.
class InternalSource : public Source {
 public:
  /// How many threads the export has. It is called before `prepare`.
  virtual void allow_jobs(std::size_t /*jobs*/) {}

  /// Whether the keys from `add_keys` are known to hold for this column's values as values of its type. If
  /// not, the export checks each key on the column against the rows.
  virtual bool vouches_for_keys_on(const Table& /*table*/, const Column& /*column*/) const { return true; }
};

}  // namespace sqlxml
