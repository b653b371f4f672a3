sqlxml_add_tests(postgresql concurrency_test.cpp left_out_test.cpp postgresql_test.cpp search_path_test.cpp
                 sequences_test.cpp)
