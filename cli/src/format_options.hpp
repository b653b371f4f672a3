#pragma once

#include "cli/src/command.hpp"
#include "sqlxml/engine/documents.hpp"

// The options of every command that writes a document.
namespace sqlxml::cli {

inline Option output_option(std::string& target) {
  return single("-o,--output", "FILE", "Write here, whole or not at all (default: standard output)", target);
}

inline Option format_option(std::string name, std::optional<Format>& target) {
  return choice<Format>(std::move(name), "The format (default: by the ending of -o, else xml)",
                        {{"xml", Format::xml}, {"binxml", Format::binxml}}, target);
}

inline Option binxml_version_option(BinXmlVersion& target) {
  return choice<BinXmlVersion>("--binxml-version", "Version 1 is for readers older than SQL Server 2008",
                               {{"2", BinXmlVersion::v2}, {"1", BinXmlVersion::v1}}, target);
}

}  // namespace sqlxml::cli
