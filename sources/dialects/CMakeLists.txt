# Knowledge of each database that is needed however it is reached: by its own library, by ODBC, or in a dump.
sqlxml_add_component(dialects
  SOURCES
    src/mysql_catalog.cpp
    src/mysql_session.cpp
    src/mysql_source.cpp
    src/mysql_sql.cpp
    src/mysql_types.cpp
    src/other_types.cpp
    src/postgres_access.cpp
    src/postgres_catalog.cpp
    src/postgres_inspection.cpp
    src/postgres_keys.cpp
    src/postgres_relations.cpp
    src/postgres_session.cpp
    src/postgres_text.cpp
    src/postgres_type_catalog.cpp
    src/postgres_types.cpp
    src/sqlite_inspection.cpp
    src/sqlite_types.cpp
  PUBLIC sqlxml::sources)
