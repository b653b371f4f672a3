sqlxml_add_component(script
  SOURCES
    src/assignment.cpp
    src/column_reader.cpp
    src/dialect.cpp
    src/expression.cpp
    src/foreign_key_check.cpp
    src/functions.cpp
    src/lexer.cpp
    src/loose_dates.cpp
    src/model.cpp
    src/parser.cpp
    src/row_statements.cpp
    src/script_reader.cpp
    src/script_source.cpp
    src/script_text.cpp
    src/skipping.cpp
    src/spool.cpp
    src/table_statements.cpp
    src/type_reader.cpp
    src/type_statements.cpp
  PUBLIC sqlxml::sources
  PRIVATE sqlxml::dialects)
