#pragma once

#include <span>
#include <string>
#include <vector>

#include "sqlxml/mapping/row_batch.hpp"

// A row as bytes, for a temporary file. The form is valid only in this process.
namespace sqlxml {

void pack_row(std::string& out, std::span<const Value> row);

/// Whether unpacked text and bytes are copied to the batch, or are views of the packed row.
enum class PackedText { copied, viewed };

/// Reads a packed row, and returns where it ends. The members of rows and collections are stored in `batch`.
const char* unpack_row(const char* packed, std::vector<Value>& row, RowBatch& batch,
                       PackedText text = PackedText::copied);

}  // namespace sqlxml
