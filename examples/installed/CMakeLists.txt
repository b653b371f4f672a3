cmake_minimum_required(VERSION 3.21)
project(installed CXX)

find_package(sqlxml 1.0 REQUIRED COMPONENTS engine)
foreach(program IN ITEMS export_database nested_export own_rows read_rows)
  add_executable(${program} ../${program}.cpp)
  target_link_libraries(${program} PRIVATE sqlxml::engine)
endforeach()
