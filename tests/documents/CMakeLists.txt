sqlxml_add_tests(documents append_test.cpp corpus_test.cpp inference_test.cpp lossless_test.cpp producers_test.cpp
                 random_documents.cpp source_test.cpp with_xsd_test.cpp)
target_link_libraries(documents_tests PRIVATE sqlxml_random_xsd)
