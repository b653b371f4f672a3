sqlxml_add_component(postgresql
  SOURCES
    src/binary_values.cpp
    src/connection.cpp
    src/copy_loader.cpp
    src/copy_reader.cpp
    src/copy_text.cpp
    src/page_runs.cpp
    src/postgresql_source.cpp
    src/postgresql_target.cpp
    src/sequences.cpp
    src/type_maker.cpp
  PUBLIC sqlxml::sources
  PRIVATE sqlxml::dialects PostgreSQL::PostgreSQL)
