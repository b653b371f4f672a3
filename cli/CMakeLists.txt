find_package(CLI11 REQUIRED)

add_executable(sqlxml
  src/clr_command.cpp
  src/command_line.cpp
  src/console.cpp
  src/document_commands.cpp
  src/export_commands.cpp
  src/format_options.cpp
  src/import_command.cpp
  src/main.cpp
  src/name_command.cpp
  src/progress_line.cpp)
sqlxml_configure_target(sqlxml)
target_link_libraries(sqlxml PRIVATE sqlxml::engine CLI11::CLI11)
if(SQLXML_WITH_TDS)
  target_sources(sqlxml PRIVATE src/tds_commands.cpp)
else()
  target_sources(sqlxml PRIVATE src/tds_commands_absent.cpp)
endif()
