sqlxml_add_component(binxml
  SOURCES
    src/dates.cpp
    src/embedded_text.cpp
    src/name_reader.cpp
    src/name_writer.cpp
    src/reader.cpp
    src/tokens.cpp
    src/value_reader.cpp
    src/value_writer.cpp
    src/writer.cpp
  PUBLIC sqlxml::xml)
