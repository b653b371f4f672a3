sqlxml_add_tests(conformance
  binxml_examples_test.cpp
  chinook_test.cpp
  every_type_test.cpp
  notation.cpp
  rules_test.cpp
  scripts_test.cpp)
