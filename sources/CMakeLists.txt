sqlxml_add_component(sources
  SOURCES
    src/memory_source.cpp
    src/read_ahead.cpp
    src/source.cpp
    src/type_inference.cpp
    src/type_rules.cpp
  PUBLIC sqlxml::mapping
  PRIVATE Threads::Threads)

add_subdirectory(sqlite)
