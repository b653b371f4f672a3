cmake_minimum_required(VERSION 3.21)
project(sqlxml VERSION 0.1.0 LANGUAGES CXX DESCRIPTION "SQL data as XML and XML Schema, by ISO 9075-14")

option(SQLXML_BUILD_TESTS "Build the tests, the conformance suite and the examples" OFF)
option(SQLXML_WITH_POSTGRESQL "Reach PostgreSQL through libpq" ON)
option(SQLXML_WITH_ODBC "Reach other databases through unixODBC" ON)
option(SQLXML_WERROR "Treat warnings as errors" ${PROJECT_IS_TOP_LEVEL})

set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
include(cmake/Components.cmake)

find_package(fmt REQUIRED)
find_package(ICU REQUIRED COMPONENTS uc)
find_package(Threads REQUIRED)
find_package(XercesC REQUIRED)

# Each folder depends only on those before it.
add_subdirectory(base)
add_subdirectory(xml)
add_subdirectory(mapping)
add_subdirectory(schema)
add_subdirectory(binxml)
add_subdirectory(sources)
add_subdirectory(engine)
add_subdirectory(cli)

if(SQLXML_BUILD_TESTS)
  enable_testing()
  include(GoogleTest)
  add_subdirectory(examples)
  add_subdirectory(tests)
  add_subdirectory(conformance)
endif()
