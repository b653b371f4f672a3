sqlxml_add_component(base
  SOURCES
    src/arena.cpp
    src/binary_text.cpp
    src/datetime_text.cpp
    src/error.cpp
    src/exit_cleanup.cpp
    src/hex_source.cpp
    src/input_buffer.cpp
    src/input_file.cpp
    src/kernels.cpp
    src/line_reader.cpp
    src/messages.cpp
    src/number_text.cpp
    src/numeral.cpp
    src/output_buffer.cpp
    src/output_file.cpp
    src/passwords.cpp
    src/paths.cpp
    src/posix_file.cpp
    src/sorted_records.cpp
    src/temporary_path.cpp
    src/transcoder.cpp
    src/unicode.cpp
    src/unicode_input.cpp
    src/version.cpp
    src/wide_hash.cpp
  PRIVATE ICU::uc hwy::hwy)
set_source_files_properties(src/kernels.cpp src/wide_hash.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# xxHash is used as a header alone, so it is not among the libraries of ThirdParty.cmake that users must link.
find_path(SQLXML_XXHASH_INCLUDE_DIR xxhash.h REQUIRED)
target_include_directories(sqlxml_base SYSTEM PRIVATE ${SQLXML_XXHASH_INCLUDE_DIR})
target_compile_definitions(sqlxml_base PRIVATE SQLXML_VERSION="${PROJECT_VERSION}")

add_subdirectory(compression)
