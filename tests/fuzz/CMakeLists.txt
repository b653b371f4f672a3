add_library(sqlxml_fuzz_targets STATIC seeds.cpp targets.cpp)
sqlxml_configure_target(sqlxml_fuzz_targets)
target_link_libraries(sqlxml_fuzz_targets PUBLIC sqlxml_test_support PRIVATE sqlxml_random_xsd)
target_compile_definitions(sqlxml_fuzz_targets PRIVATE $<$<BOOL:${SQLXML_WITH_TDS}>:SQLXML_WITH_TDS>)

sqlxml_add_tests(fuzz cases_test.cpp)
target_link_libraries(fuzz_tests PRIVATE sqlxml_fuzz_targets)

if(SQLXML_BUILD_FUZZER)
  add_executable(fuzz main.cpp)
  sqlxml_configure_target(fuzz)
  target_link_libraries(fuzz PRIVATE sqlxml_fuzz_targets -fsanitize=fuzzer)
endif()
