cmake_minimum_required(VERSION 3.21)
project(fetched CXX)

include(FetchContent)
FetchContent_Declare(sqlxml GIT_REPOSITORY ${SQLXML_URL} GIT_TAG main)
FetchContent_MakeAvailable(sqlxml)
add_executable(binary_xml ../binary_xml.cpp)
target_link_libraries(binary_xml PRIVATE sqlxml::binxml)
