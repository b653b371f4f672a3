cmake_minimum_required(VERSION 3.21)
project(codec_only CXX)

set(COMPONENT binxml CACHE STRING "")
find_package(sqlxml 1.0 REQUIRED COMPONENTS ${COMPONENT})
add_executable(binary_xml ../../../examples/binary_xml.cpp)
target_link_libraries(binary_xml PRIVATE sqlxml::binxml)
