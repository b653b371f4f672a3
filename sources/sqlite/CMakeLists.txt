sqlxml_add_component(sqlite
  SOURCES
    src/catalog_reader.cpp
    src/database.cpp
    src/declaration_scan.cpp
    src/declared_keys.cpp
    src/indexed_tables.cpp
    src/load_order.cpp
    src/log_files.cpp
    src/process_settings.cpp
    src/row_insert.cpp
    src/row_readers.cpp
    src/row_scan.cpp
    src/rowid_parts.cpp
    src/schema_links.cpp
    src/sql_tokens.cpp
    src/sqlite_source.cpp
    src/sqlite_target.cpp
    src/storage.cpp
    src/table_loader.cpp
    src/triggers.cpp
    src/virtual_import.cpp
    src/virtual_tables.cpp
  PUBLIC sqlxml::sources
  PRIVATE sqlxml::dialects SQLite::SQLite3 Threads::Threads)
