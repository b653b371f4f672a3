sqlxml_add_component(tds_source
  SOURCES
    src/tds_source.cpp
    src/url.cpp
  PUBLIC sqlxml::sources sqlxml::tds
  PRIVATE sqlxml::dialects)
