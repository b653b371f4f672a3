include(GNUInstallDirs)
list(PREPEND CMAKE_MODULE_PATH ${CMAKE_CURRENT_LIST_DIR}) # For our Find*.cmake.
include(${CMAKE_CURRENT_LIST_DIR}/ThirdParty.cmake)

# Links `target` to components and to libraries of ThirdParty.cmake, and notes them in SQLXML_LINKS.
function(sqlxml_link target scope)
  foreach(library IN LISTS ARGN)
    if(NOT library MATCHES "^sqlxml::" AND NOT TARGET ${library})
      find_package(${sqlxml_find_${library}} REQUIRED)
    endif()
    target_link_libraries(${target} ${scope} ${library})
    set_property(TARGET ${target} APPEND PROPERTY SQLXML_LINKS ${library})
  endforeach()
endfunction()

# Lets the sources of `target` include Boost. Only its headers are used, so it is not among the libraries of
# ThirdParty.cmake that users must link.
function(sqlxml_use_boost target)
  find_path(SQLXML_BOOST_INCLUDE_DIR boost/multiprecision/cpp_int.hpp REQUIRED)
  target_include_directories(${target} SYSTEM PRIVATE ${SQLXML_BOOST_INCLUDE_DIR})
endfunction()

# Sets `result` to all that `target` links, directly or not.
function(sqlxml_all_links result target)
  get_target_property(links ${target} SQLXML_LINKS)
  foreach(library IN LISTS links)
    if(library MATCHES "^sqlxml::")
      sqlxml_all_links(indirect ${library})
      list(APPEND links ${indirect})
    endif()
  endforeach()
  list(REMOVE_DUPLICATES links)
  set(${result} ${links} PARENT_SCOPE)
endfunction()

# Settings for every target of ours. The project's root is on the private include path, so one folder
# reaches another's shared headers as "FOLDER/internal/NAME.hpp". CheckLayers.cmake says which it may.
function(sqlxml_configure_target target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wconversion -Wsign-conversion -Wshadow
                         $<$<BOOL:${SQLXML_WERROR}>:-Werror>)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    target_compile_options(${target} PRIVATE -Wno-restrict) # GCC bug 105329, inside std::string.
  endif()
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_UNITY_BUILD)
    target_compile_options(${target} PRIVATE -Wno-subobject-linkage) # It takes each source for a header.
  endif()
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_INTERPROCEDURAL_OPTIMIZATION AND SQLXML_WERROR)
    target_link_options(${target} PRIVATE -Werror=odr) # Only the linker sees two types of one name.
  endif()
  # For the presets with sanitizers, where optimizing some components takes longer than it saves their tests.
  if(target MATCHES "^(${SQLXML_UNOPTIMIZED})$")
    target_compile_options(${target} PRIVATE -O0)
  endif()
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})
  sqlxml_link(${target} PRIVATE fmt::fmt)
endfunction()

# Settings for code that goes into one of our libraries.
function(sqlxml_configure_library target)
  sqlxml_configure_target(${target})
  # Fit for a shared library of the user's, and still free to inline.
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_compile_options(${target} PRIVATE -fno-semantic-interposition)
  if(NOT SQLXML_INSTALL AND NOT PROJECT_IS_TOP_LEVEL)
    set_target_properties(${target} PROPERTIES EXCLUDE_FROM_ALL ON) # Only what the user links is built.
  elseif(SQLXML_INSTALL AND CMAKE_INTERPROCEDURAL_OPTIMIZATION AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    target_compile_options(${target} PRIVATE -ffat-lto-objects) # Other compilers need the machine code.
  endif()
endfunction()

# Makes the current folder's include/, if it has one, a folder of the library's public headers.
function(sqlxml_publish_headers target scope)
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/include)
    target_include_directories(${target} ${scope} $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
    set_property(TARGET ${target} APPEND PROPERTY SQLXML_HEADER_FOLDERS ${CMAKE_CURRENT_SOURCE_DIR}/include)
  endif()
endfunction()

# Defines the library sqlxml::NAME from the current folder.
function(sqlxml_add_component name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;PUBLIC;PRIVATE")
  set(target sqlxml_${name})
  add_library(${target} STATIC ${arg_SOURCES})
  add_library(sqlxml::${name} ALIAS ${target})
  set_target_properties(${target} PROPERTIES EXPORT_NAME ${name})
  set_property(GLOBAL APPEND PROPERTY SQLXML_COMPONENTS ${name})
  sqlxml_configure_library(${target})
  sqlxml_link(${target} PUBLIC ${arg_PUBLIC})
  sqlxml_link(${target} PRIVATE ${arg_PRIVATE})
  sqlxml_publish_headers(${target} PUBLIC)
endfunction()

# Defines the target sqlxml_NAME from the current folder, for code that builds on a component and is shipped
# inside that component's library. The component cannot include the part's headers, so the layers hold.
function(sqlxml_add_part name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "OF" "SOURCES;PRIVATE")
  set(target sqlxml_${name})
  set(whole sqlxml_${arg_OF})
  add_library(${target} OBJECT ${arg_SOURCES})
  set_property(GLOBAL APPEND PROPERTY SQLXML_PARTS ${name})
  sqlxml_configure_library(${target})
  sqlxml_link(${target} PRIVATE ${arg_PRIVATE})

  # To link the library that holds these objects would be a cycle, so the part takes only its headers.
  target_include_directories(${target} PRIVATE $<TARGET_PROPERTY:${whole},INTERFACE_INCLUDE_DIRECTORIES>)
  set_property(TARGET ${target} APPEND PROPERTY SQLXML_LINKS sqlxml::${arg_OF})

  target_sources(${whole} PRIVATE $<TARGET_OBJECTS:${target}>)
  sqlxml_link(${whole} PRIVATE ${arg_PRIVATE})
  sqlxml_publish_headers(${whole} INTERFACE)
endfunction()
