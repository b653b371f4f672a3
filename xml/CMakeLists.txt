sqlxml_add_component(xml
  SOURCES
    src/atom.cpp
    src/characters.cpp
    src/element_stack.cpp
    src/markup_rules.cpp
    src/name.cpp
    src/plain_scanner.cpp
    src/plain_syntax.cpp
    src/prolog.cpp
    src/text_input.cpp
    src/text_reader.cpp
    src/text_writer.cpp
    src/value_run.cpp
    src/xerces_parser.cpp
  PUBLIC sqlxml::base
  PRIVATE XercesC::XercesC)
