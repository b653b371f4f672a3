#pragma once

#include <functional>
#include <memory>

#include "sources/internal/row_choice.hpp"
#include "sources/script/src/reading/model.hpp"

namespace sqlxml::script {

/// Reads a table's stored values, for the columns that it is given.
using KeyReaderMaker = std::function<std::unique_ptr<RowReader>(const Table&)>;

/// InternalSource::find_equal_keys for two tables of a script, by the rules of its server. If only a server
/// can tell whether two keys are equal, they count as different, with one warning.
void compare_stored_keys(Model& model, const JoinSide& left, const JoinSide& right,
                         const KeyReaderMaker& open_reader, const KeyPairHandler& on_pair);

}  // namespace sqlxml::script
