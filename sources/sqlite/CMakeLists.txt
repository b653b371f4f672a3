sqlxml_add_component(sqlite
  SOURCES
    src/catalog_reader.cpp
    src/database.cpp
    src/reading/declaration_scan.cpp
    src/reading/declared_keys.cpp
    src/loading/indexed_tables.cpp
    src/loading/load_order.cpp
    src/log_files.cpp
    src/process_settings.cpp
    src/loading/row_insert.cpp
    src/reading/row_readers.cpp
    src/reading/row_scan.cpp
    src/reading/rowid_parts.cpp
    src/schema_links.cpp
    src/sql_tokens.cpp
    src/reading/sqlite_source.cpp
    src/loading/sqlite_target.cpp
    src/loading/storage.cpp
    src/loading/table_loader.cpp
    src/triggers.cpp
    src/loading/virtual_import.cpp
    src/virtual_tables.cpp
  PUBLIC sqlxml::sources
  PRIVATE sqlxml::dialects SQLite::SQLite3 Threads::Threads)
