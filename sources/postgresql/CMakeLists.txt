find_package(PostgreSQL REQUIRED)

sqlxml_add_component(postgresql
  SOURCES
    src/binary_values.cpp
    src/connection.cpp
    src/postgresql_source.cpp
  PUBLIC sqlxml::sources
  PRIVATE sqlxml::dialects PostgreSQL::PostgreSQL)
