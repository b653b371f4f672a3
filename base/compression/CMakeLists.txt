# A library of its own, so that a program which links only a codec needs neither zlib nor zstd.
sqlxml_add_component(compression
  SOURCES
    src/compression.cpp
  PUBLIC sqlxml::base
  PRIVATE ZLIB::ZLIB zstd::libzstd_shared)
