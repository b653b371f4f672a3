sqlxml_add_tests(odbc odbc_test.cpp)
