sqlxml_add_component(document
  SOURCES
    src/child_order.cpp
    src/dbunit_reader.cpp
    src/declared_keys.cpp
    src/descriptions.cpp
    src/document_source.cpp
    src/habits.cpp
    src/inferred_layout.cpp
    src/names.cpp
    src/outline.cpp
    src/outline_builder.cpp
    src/outline_reader.cpp
    src/producers.cpp
    src/survey.cpp
    src/table_choice.cpp
    src/table_names.cpp
    src/table_plan.cpp
    src/template_layout.cpp
    src/value_profile.cpp
    src/xsd_facts.cpp
  PUBLIC sqlxml::schema sqlxml::sources
  PRIVATE sqlxml::dialects sqlxml::script sqlxml::sqlite)
