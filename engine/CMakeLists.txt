sqlxml_add_component(engine
  SOURCES
    src/documents.cpp
    src/export.cpp
    src/file_jobs.cpp
    src/open_source.cpp
    src/selection.cpp
  PUBLIC sqlxml::binxml sqlxml::schema sqlxml::sqlite)
