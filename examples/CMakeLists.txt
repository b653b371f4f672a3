# Each example is built and run with the tests, so the docs that show it stay true.
function(sqlxml_add_example name expected_output)
  add_executable(example_${name} ${name}.cpp)
  sqlxml_configure_target(example_${name})
  target_link_libraries(example_${name} PRIVATE sqlxml::engine)
  add_test(NAME example.${name} COMMAND example_${name})
  set_tests_properties(example.${name} PROPERTIES PASS_REGULAR_EXPRESSION "${expected_output}")
endfunction()

sqlxml_add_example(own_rows "<row><name>Rex</name><born>2021-06-07</born><weight>12.50</weight></row>")
