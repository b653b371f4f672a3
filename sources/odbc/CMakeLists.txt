sqlxml_add_component(odbc
  SOURCES
    src/access_source.cpp
    src/bound_block.cpp
    src/catalog_functions.cpp
    src/connection.cpp
    src/cursor.cpp
    src/generic_source.cpp
    src/handle.cpp
    src/mysql_catalog.cpp
    src/mysql_readers.cpp
    src/mysql_session.cpp
    src/mysql_source.cpp
    src/odbc_source.cpp
    src/oracle_product.cpp
    src/postgres_source.cpp
    src/product.cpp
    src/sources.cpp
    src/sql_server_product.cpp
    src/sqlite_product.cpp
    src/statement.cpp
    src/text_arguments.cpp
    src/transfers.cpp
    src/type_codes.cpp
  PUBLIC sqlxml::sources
  PRIVATE sqlxml::dialects ODBC::ODBC)
