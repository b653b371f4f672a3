sqlxml_add_tests(shapes import_test.cpp live_test.cpp nest_test.cpp property_test.cpp random_shapes.cpp
                 random_tables.cpp selection_test.cpp template_test.cpp)
