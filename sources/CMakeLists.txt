sqlxml_add_component(sources
  SOURCES
    src/memory_source.cpp
    src/source.cpp
    src/type_inference.cpp
    src/type_rules.cpp
  PUBLIC sqlxml::mapping)

add_subdirectory(sqlite)
