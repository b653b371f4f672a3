// Exports from an open source to files, and saves the source's inspection where it can.
//
// An XSD and a document need each column's type before the first row, so SQLite's values are normally read
// twice: once to inspect them, and once to export them. But most tables keep their declared types, and a
// file, unlike a pipe, can be begun again. So an export to files first makes a trial:
//
//  1. The source postpones the inspection of its large tables, and gives them their declared types. Any value
//     that inspection would not accept then causes an error when it is exported. Warnings are held back.
//  2. If the trial ends without an error, inspection would have changed nothing. The files are committed.
//  3. At any error, the source inspects what it postponed. If the types stand, so does the error. If not, the
//     trial's files and warnings are discarded, and a normal export is made from the same snapshot.
//
// So the files, the warnings and the error of a job that runs to its end are those of the normal way. At
// worst it takes as long as the normal way plus one trial.
#pragma once

#include "sqlxml/engine/file_jobs.hpp"

namespace sqlxml {

ExportSummary write_files(Source& source, const ExportFiles& files, const ExportOptions& options);

}  // namespace sqlxml
