find_package(benchmark REQUIRED)
find_package(LibXml2 REQUIRED)
find_package(SQLite3 REQUIRED)

add_executable(bare_scan bare_scan.cpp)
sqlxml_configure_target(bare_scan)
target_link_libraries(bare_scan PRIVATE SQLite::SQLite3)

add_executable(in_memory in_memory.cpp)
sqlxml_configure_target(in_memory)
target_link_libraries(in_memory PRIVATE sqlxml::engine benchmark::benchmark LibXml2::LibXml2)
