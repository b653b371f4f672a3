add_library(sqlxml_random_xsd STATIC random_type.cpp random_xsd.cpp verdicts.cpp)
sqlxml_configure_target(sqlxml_random_xsd)
target_compile_options(sqlxml_random_xsd PRIVATE -O0) # Optimizing it takes longer than it saves.
sqlxml_link(sqlxml_random_xsd PRIVATE sqlxml_test_support XercesC::XercesC)
