sqlxml_add_component(tds_source
  SOURCES
    src/reading/tds_source.cpp
    src/url.cpp
  PUBLIC sqlxml::sources sqlxml::tds
  PRIVATE sqlxml::dialects)
