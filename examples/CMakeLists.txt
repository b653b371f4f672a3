# This checks them with our warnings, and shows them to clang-tidy. tests/package links and runs them.
add_library(sqlxml_examples OBJECT binary_xml.cpp export_database.cpp nested_export.cpp own_rows.cpp read_rows.cpp)
set_target_properties(sqlxml_examples PROPERTIES UNITY_BUILD OFF EXCLUDE_FROM_ALL ON)
sqlxml_configure_target(sqlxml_examples)
target_link_libraries(sqlxml_examples PRIVATE sqlxml::engine)
