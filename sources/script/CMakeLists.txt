sqlxml_add_component(script
  SOURCES
    src/alter_table.cpp
    src/assignment.cpp
    src/client_commands.cpp
    src/column_reader.cpp
    src/create_table.cpp
    src/dialect.cpp
    src/expression.cpp
    src/functions.cpp
    src/lexer.cpp
    src/literal_writer.cpp
    src/loose_dates.cpp
    src/model.cpp
    src/parser.cpp
    src/row_statements.cpp
    src/script_reader.cpp
    src/script_source.cpp
    src/script_target.cpp
    src/script_text.cpp
    src/settings.cpp
    src/skipping.cpp
    src/spool.cpp
    src/table_changes.cpp
    src/type_reader.cpp
    src/type_statements.cpp
  PUBLIC sqlxml::sources
  PRIVATE sqlxml::dialects)
