foreach(check IN ITEMS command find_package pkg_config fetch_content debian layers)
  add_test(NAME package.${check} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/check ${check} ${PROJECT_BINARY_DIR})
  # `cmake --install` writes its manifest into the build folder, so no two may run at once.
  set_tests_properties(package.${check} PROPERTIES RESOURCE_LOCK install_manifest ENVIRONMENT CXX=${CMAKE_CXX_COMPILER})
endforeach()
