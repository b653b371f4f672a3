sqlxml_add_component(odbc
  SOURCES
    src/connection.cpp
    src/cursor.cpp
    src/generic_source.cpp
    src/mysql_source.cpp
    src/odbc_source.cpp
    src/postgres_source.cpp
    src/type_codes.cpp
  PUBLIC sqlxml::sources
  PRIVATE sqlxml::dialects ODBC::ODBC)
