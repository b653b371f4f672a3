#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>

#include "engine/src/part_copier.hpp"
#include "sources/internal/table_parts.hpp"

// How several threads export one table, and still give the bytes that one thread would.
//
//                  worker threads                                    calling thread
//
//     part 2 ─▶ read, cast, encode ─▶ blocks of part 2 ─┐
//     part 3 ─▶ read, cast, encode ─▶ blocks of part 3 ─┼─▶ splice in the parts' order ─▶ sink
//     part 4    (the next free worker takes it)        ─┘
//     TableParts   PartCopier, fork       OrderedParts         SplicingWriter
//
// `export_table` (table_export.cpp) decides whether there are workers at all. It writes the first part that
// has rows on the calling thread, and leaves the other parts to the code here. A table that the source cannot
// divide has at most one worker. With several jobs, another thread reads a few of its batches ahead
// (read_ahead.hpp). Rows that have others inside them are read on one connection too, but in short runs, and
// several workers look up and format their inner rows.
//
// The source cuts the table into consecutive parts (TableParts), and opens a connection for each worker, all
// on one snapshot. A worker takes the next part that nobody has, and runs the same row loop as a serial
// export does, with a RowWriter and a fork of the document's writer that are its own (SplicingWriter). The
// fork's bytes go into the part's queue of blocks (OrderedParts). From then on the calling thread formats
// nothing: it empties the queue of the oldest part into the document's writer, and moves on when that part
// has ended.
//
// Memory is bounded, because a worker waits if its queue is full, or if it would get too many parts ahead.
//
// A worker's exception is kept with its part, and thrown on the calling thread when that part's turn comes.
// So the error is the first in the table's order, whichever thread failed first. A worker counts rows from
// the start of its part, since it cannot know how many came before; the calling thread adds those to the
// error's position. When the calling thread throws, the workers are cancelled and joined.
//
// The downsides: each byte is copied more often than in a serial export, and one slow part holds up all
// others.
namespace sqlxml {

struct ParallelExport {
  TableParts& parts;
  PartCopier::Options copy_options;
  std::size_t jobs;  ///< The most workers. There are fewer if the source has fewer connections.
  /// Called on the calling thread, with about how many of the table's rows are written.
  std::function<void(std::uint64_t)> on_progress;
};

/// Writes all remaining parts to `out`, and adds the workers' counts of rows and of losses to `rows`.
/// `rows` must have written at least one row to `out`, after `reserve_names` returned true.
void export_in_parallel(const ParallelExport& plan, RowWriter& rows, SplicingWriter& out);

}  // namespace sqlxml
