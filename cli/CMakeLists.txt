find_package(CLI11 REQUIRED)

add_executable(sqlxml
  src/clr_command.cpp
  src/command_line.cpp
  src/completion.cpp
  src/console.cpp
  src/document_commands.cpp
  src/export_commands.cpp
  src/format_options.cpp
  src/import_command.cpp
  src/main.cpp
  src/manual.cpp
  src/name_command.cpp
  src/program_options.cpp
  src/progress_line.cpp
  src/signals.cpp)
sqlxml_configure_target(sqlxml)
sqlxml_link(sqlxml PRIVATE sqlxml::engine CLI11::CLI11)
if(SQLXML_WITH_TDS)
  target_sources(sqlxml PRIVATE src/tds_commands.cpp)
else()
  target_sources(sqlxml PRIVATE src/tds_commands_absent.cpp)
endif()

if(NOT SQLXML_INSTALL)
  return()
endif()
install(TARGETS sqlxml RUNTIME COMPONENT command)
if(NOT CMAKE_CROSSCOMPILING)
  add_custom_command(OUTPUT sqlxml.1.gz sqlxml.bash _sqlxml DEPENDS sqlxml VERBATIM
    COMMAND sqlxml --manual > sqlxml.1
    COMMAND gzip --best --no-name --force sqlxml.1
    COMMAND sqlxml --completion bash > sqlxml.bash
    COMMAND sqlxml --completion zsh > _sqlxml)
  add_custom_target(sqlxml_manual ALL DEPENDS sqlxml.1.gz)
  set(made ${CMAKE_CURRENT_BINARY_DIR})
  install(FILES ${made}/sqlxml.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 COMPONENT command)
  install(FILES ${made}/sqlxml.bash RENAME sqlxml COMPONENT command
          DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
  install(FILES ${made}/_sqlxml DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/vendor-completions COMPONENT command)
endif()
