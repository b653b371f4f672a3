sqlxml_add_component(odbc
  SOURCES
    src/connection.cpp
    src/handle.cpp
    src/statement.cpp
    src/text_arguments.cpp
    src/type_codes.cpp
    src/reading/access_source.cpp
    src/reading/bound_block.cpp
    src/reading/catalog_functions.cpp
    src/reading/cursor.cpp
    src/reading/generic_source.cpp
    src/reading/mysql_readers.cpp
    src/reading/mysql_source.cpp
    src/reading/odbc_source.cpp
    src/reading/oracle_product.cpp
    src/reading/postgres_source.cpp
    src/reading/product.cpp
    src/reading/sources.cpp
    src/reading/sql_server_product.cpp
    src/reading/sqlite_product.cpp
    src/reading/transfers.cpp
  PUBLIC sqlxml::sources
  PRIVATE sqlxml::dialects ODBC::ODBC)
