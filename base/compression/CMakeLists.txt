# A library of its own, so that a program which links only a codec needs no library of compression.
sqlxml_add_component(compression
  SOURCES
    src/compression.cpp
    src/deflate_blocks.cpp
    src/gzip_compressor.cpp
  PUBLIC sqlxml::base
  PRIVATE Libdeflate::Libdeflate Threads::Threads ZLIB::ZLIB zstd::libzstd_shared)
