#pragma once

#include "sources/script/src/reading/statements.hpp"

namespace sqlxml::script {

/// Applies every statement of a script to the model.
void read_statements(Context context);

}  // namespace sqlxml::script
