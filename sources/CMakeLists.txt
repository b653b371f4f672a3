sqlxml_add_component(sources
  SOURCES
    src/database_error.cpp
    src/key_lists.cpp
    src/memory_source.cpp
    src/read_ahead.cpp
    src/row_choice.cpp
    src/source.cpp
    src/source_messages.cpp
    src/sql_session.cpp
    src/stored_values.cpp
    src/target.cpp
    src/type_inference.cpp
    src/type_rules.cpp
    src/url_text.cpp
  PUBLIC sqlxml::mapping
  PRIVATE Threads::Threads)

add_subdirectory(dialects)
add_subdirectory(sqlite)
add_subdirectory(script)
add_subdirectory(document)
if(SQLXML_WITH_POSTGRESQL)
  add_subdirectory(postgresql)
endif()
if(SQLXML_WITH_MYSQL)
  add_subdirectory(mysql)
endif()
if(SQLXML_WITH_ODBC)
  add_subdirectory(odbc)
endif()
if(SQLXML_WITH_TDS)
  add_subdirectory(tds)
endif()
