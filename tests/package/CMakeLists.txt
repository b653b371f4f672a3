foreach(check IN ITEMS command find_package pkg_config fetch_content debian layers)
  add_test(NAME package.${check} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/check ${check} ${PROJECT_BINARY_DIR})
  set_tests_properties(package.${check} PROPERTIES ENVIRONMENT CXX=${CMAKE_CXX_COMPILER})
endforeach()
# `cmake --install` writes its manifest into the build folder, so no two may run at once.
set_tests_properties(package.command package.find_package package.pkg_config package.debian
                     PROPERTIES RESOURCE_LOCK install_manifest)
# This one builds some components again, so it starts first.
set_tests_properties(package.fetch_content PROPERTIES COST 1000 PROCESSORS 2)
