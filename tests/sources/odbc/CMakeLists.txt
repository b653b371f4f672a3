# A driver that breaks ODBC's rules on request. It writes where it should not, so no sanitizer watches it.
find_package(ODBC REQUIRED)
add_library(sqlxml_mock_driver MODULE mock_driver.cpp mock_database.cpp)
sqlxml_configure_target(sqlxml_mock_driver)
target_include_directories(sqlxml_mock_driver SYSTEM PRIVATE ${ODBC_INCLUDE_DIRS})
target_compile_options(sqlxml_mock_driver PRIVATE -O0 -fno-sanitize=all)
target_link_options(sqlxml_mock_driver PRIVATE -fno-sanitize=all)
# The tests look for it beside their own program.
set_target_properties(sqlxml_mock_driver PROPERTIES LIBRARY_OUTPUT_DIRECTORY $<TARGET_FILE_DIR:odbc_tests>)

sqlxml_add_tests(odbc access_file.cpp access_test.cpp freetds_test.cpp mariadb_test.cpp mock_driver_test.cpp odbc_test.cpp)
add_dependencies(odbc_tests sqlxml_mock_driver)
