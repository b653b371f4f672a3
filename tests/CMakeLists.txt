find_package(GTest REQUIRED)
find_package(LibXml2 REQUIRED)
find_package(rapidcheck REQUIRED)

add_library(sqlxml_test_support STATIC
  support/documents.cpp
  support/files.cpp
  support/judges.cpp
  support/process.cpp
  support/random_values.cpp
  support/servers.cpp
  support/tsv.cpp)
sqlxml_configure_target(sqlxml_test_support)
target_link_libraries(sqlxml_test_support PUBLIC sqlxml::engine GTest::gmock_main LibXml2::LibXml2 rapidcheck)
target_compile_definitions(sqlxml_test_support PRIVATE
  SQLXML_SOURCE_DIR="${PROJECT_SOURCE_DIR}" SQLXML_COMMAND="$<TARGET_FILE:sqlxml>")
if(CMAKE_CXX_FLAGS MATCHES -fsanitize)
  target_compile_definitions(sqlxml_test_support PUBLIC SQLXML_SANITIZED)
endif()

# The files of one program are compiled together, because GoogleTest's headers cost more than most tests.
# The first program precompiles those headers for all.
function(sqlxml_add_tests name)
  add_executable(${name}_tests ${ARGN})
  sqlxml_configure_target(${name}_tests)
  set_target_properties(${name}_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_compile_options(${name}_tests PRIVATE -O0) # Optimizing a test takes longer than it saves.
  sqlxml_link(${name}_tests PRIVATE sqlxml_test_support XercesC::XercesC)
  add_dependencies(${name}_tests sqlxml)
  if(name STREQUAL base)
    target_precompile_headers(base_tests PRIVATE <filesystem> <fmt/format.h> <gmock/gmock.h> <rapidcheck.h>)
  else()
    target_precompile_headers(${name}_tests REUSE_FROM base_tests)
  endif()
  set_property(GLOBAL APPEND PROPERTY SQLXML_TEST_PROGRAMS ${name}_tests)
  gtest_discover_tests(${name}_tests TEST_PREFIX ${name}. NO_PRETTY_VALUES DISCOVERY_TIMEOUT 60)
endfunction()

sqlxml_add_tests(base base/byte_cursor_test.cpp base/deflate_blocks_test.cpp base/file_test.cpp base/input_test.cpp
                 base/kernels_test.cpp base/lists_test.cpp base/number_text_test.cpp base/sorted_records_test.cpp)
sqlxml_link(base_tests PRIVATE ZLIB::ZLIB)
sqlxml_add_tests(xml xml/plain_scanner_test.cpp xml/text_reader_test.cpp xml/text_writer_test.cpp)
sqlxml_add_tests(mapping mapping/identifier_test.cpp mapping/plain_literal_test.cpp mapping/sql_type_test.cpp
                 mapping/value_test.cpp)
add_subdirectory(schema/random)
sqlxml_add_tests(schema schema/bounds_test.cpp schema/content_model_test.cpp schema/identity_test.cpp
                 schema/keys_test.cpp schema/shape_test.cpp schema/simple_value_test.cpp
                 schema/validator_test.cpp schema/xerces_comparison_test.cpp schema/xsd_test.cpp)
target_link_libraries(schema_tests PRIVATE sqlxml_random_xsd)
sqlxml_add_tests(binxml binxml/reader_test.cpp binxml/writer_test.cpp)
sqlxml_add_tests(nbfx nbfx/dictionary_test.cpp nbfx/reader_test.cpp nbfx/writer_test.cpp)
sqlxml_add_tests(clr clr/damage_test.cpp clr/export_test.cpp clr/hierarchy_id_test.cpp clr/spatial_test.cpp clr/udt_test.cpp)
if(SQLXML_WITH_GEOS)
  target_sources(clr_tests PRIVATE clr/geos_test.cpp)
  sqlxml_link(clr_tests PRIVATE GEOS::geos_c)
endif()
sqlxml_add_tests(sources sources/read_ahead_test.cpp sources/sqlite_logs_test.cpp sources/sqlite_schema_test.cpp
                 sources/sqlite_test.cpp)
if(SQLXML_WITH_MYSQL)
  add_subdirectory(sources/mysql)
endif()
if(SQLXML_WITH_POSTGRESQL AND SQLXML_WITH_MYSQL AND SQLXML_WITH_ODBC)
  sqlxml_add_tests(dump sources/dump_test.cpp sources/script_encodings_test.cpp)
  add_subdirectory(sources/odbc)
  add_subdirectory(sources/postgresql)
  if(SQLXML_WITH_TDS)
    add_subdirectory(differential)
    add_subdirectory(shapes)
  endif()
endif()
if(SQLXML_WITH_POSTGRESQL)
  sqlxml_add_tests(import import/failure_test.cpp import/postgresql_target_test.cpp import/random_database.cpp
                   import/reading_test.cpp import/round_trip_test.cpp import/sqlite_order_test.cpp
                   import/sqlite_replace_test.cpp
                   import/sqlite_rowids_test.cpp import/sqlite_target_test.cpp import/sqlite_triggers_test.cpp
                   import/sqlite_virtual_test.cpp)
  if(SQLXML_WITH_MYSQL)
    target_sources(import_tests PRIVATE import/mysql_round_trip_test.cpp)
  endif()
  add_subdirectory(documents)
  sqlxml_add_tests(hardening hardening/faults_test.cpp hardening/limits_test.cpp hardening/outputs_test.cpp
                   hardening/saved_files_test.cpp)
  sqlxml_add_tests(scale scale/background_load_test.cpp scale/gzip_test.cpp scale/jobs_test.cpp
                   scale/nested_jobs_test.cpp scale/shards_test.cpp)
endif()
add_subdirectory(scripts)
sqlxml_add_tests(engine engine/captures_test.cpp engine/documents_test.cpp engine/export_test.cpp
                 engine/key_check_test.cpp engine/released_test.cpp engine/trial_test.cpp)
if(SQLXML_WITH_POSTGRESQL)
  target_sources(engine_tests PRIVATE engine/postgresql_keys_test.cpp)
endif()
sqlxml_add_tests(cli cli/clr_test.cpp cli/completion_test.cpp cli/compression_test.cpp cli/convert_test.cpp cli/failure_test.cpp cli/name_test.cpp cli/progress_test.cpp cli/usage_test.cpp)
if(SQLXML_WITH_TDS)
  sqlxml_add_tests(tds tds/client_test.cpp tds/codec_test.cpp tds/gateway_test.cpp tds/real_clients_test.cpp)
endif()
if(SQLXML_WITH_POSTGRESQL AND SQLXML_WITH_MYSQL AND SQLXML_WITH_TDS)
  sqlxml_add_tests(docs docs/examples_test.cpp docs/references_test.cpp)
endif()
add_subdirectory(fuzz)
if(SQLXML_INSTALL)
  add_subdirectory(package)
endif()
