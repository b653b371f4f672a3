sqlxml_add_component(postgresql
  SOURCES
    src/connection.cpp
    src/loading/copy_loader.cpp
    src/loading/copy_text.cpp
    src/loading/postgresql_target.cpp
    src/loading/sequences.cpp
    src/loading/type_maker.cpp
    src/reading/binary_values.cpp
    src/reading/copy_reader.cpp
    src/reading/page_runs.cpp
    src/reading/postgresql_source.cpp
  PUBLIC sqlxml::sources
  PRIVATE sqlxml::dialects PostgreSQL::PostgreSQL)
