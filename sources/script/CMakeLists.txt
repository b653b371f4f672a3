sqlxml_add_component(script
  SOURCES
    src/dialect.cpp
    src/loading/literal_writer.cpp
    src/loading/script_target.cpp
    src/reading/alter_table.cpp
    src/reading/assignment.cpp
    src/reading/client_commands.cpp
    src/reading/column_reader.cpp
    src/reading/create_table.cpp
    src/reading/expression.cpp
    src/reading/functions.cpp
    src/reading/lexer.cpp
    src/reading/loose_dates.cpp
    src/reading/model.cpp
    src/reading/parser.cpp
    src/reading/row_statements.cpp
    src/reading/script_reader.cpp
    src/reading/script_source.cpp
    src/reading/script_text.cpp
    src/reading/settings.cpp
    src/reading/skipping.cpp
    src/reading/spool.cpp
    src/reading/table_changes.cpp
    src/reading/type_reader.cpp
    src/reading/type_statements.cpp
  PUBLIC sqlxml::sources
  PRIVATE sqlxml::dialects)
