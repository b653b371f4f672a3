sqlxml_add_component(nbfx
  SOURCES
    src/dictionary.cpp
    src/nbfs_strings.cpp
    src/reader.cpp
    src/records.cpp
    src/start_tag.cpp
    src/string_reader.cpp
    src/string_writer.cpp
    src/ticks.cpp
    src/value_reader.cpp
    src/value_writer.cpp
    src/writer.cpp
  PUBLIC sqlxml::xml)
