sqlxml_add_tests(conformance
  binxml_examples_test.cpp
  chinook_test.cpp
  clauses_test.cpp
  clr_corpus_test.cpp
  clr_examples_test.cpp
  every_type_test.cpp
  microsoft_corpus_test.cpp
  notation.cpp
  random_document.cpp
  random_documents_test.cpp
  rules_test.cpp
  scripts_test.cpp
  xsd_reading_test.cpp)
if(SQLXML_WITH_GEOS)
  target_sources(conformance_tests PRIVATE clr_flags_test.cpp)
endif()
if(SQLXML_WITH_TDS)
  target_sources(conformance_tests PRIVATE tds_corpus_test.cpp)
endif()
