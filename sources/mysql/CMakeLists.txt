sqlxml_add_component(mysql
  SOURCES
    src/connect_options.cpp
    src/connection.cpp
    src/loading/appends.cpp
    src/loading/column_fit.cpp
    src/loading/column_types.cpp
    src/loading/foreign_key_types.cpp
    src/loading/insert_loader.cpp
    src/loading/multi_row_insert.cpp
    src/loading/mysql_target.cpp
    src/loading/new_table.cpp
    src/loading/new_tables.cpp
    src/loading/stored_tables.cpp
    src/loading/workspace.cpp
    src/option_files.cpp
    src/reading/bit_values.cpp
    src/reading/mysql_source.cpp
    src/reading/result_reader.cpp
    src/reading/result_types.cpp
    src/statement.cpp
  PUBLIC sqlxml::sources
  PRIVATE sqlxml::dialects Libmariadb::Libmariadb)
