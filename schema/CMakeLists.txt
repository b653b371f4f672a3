sqlxml_add_component(schema
  SOURCES
    src/annotations.cpp
    src/character_lengths.cpp
    src/event_text.cpp
    src/key_reader.cpp
    src/key_rules.cpp
    src/key_writer.cpp
    src/predefined_types.cpp
    src/restriction.cpp
    src/row_runs.cpp
    src/sqlxml_schema.cpp
    src/type_definitions.cpp
    src/type_reader.cpp
    src/validator.cpp
    src/xsd_builder.cpp
    src/xsd_reader.cpp
    src/xsd_screen.cpp
    src/xsd_tree.cpp
    src/xsd_writer.cpp
  PUBLIC sqlxml::mapping
  PRIVATE XercesC::XercesC)
