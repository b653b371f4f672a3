# Gives the target Libmariadb::Libmariadb, for MariaDB Connector/C, which has no CMake files of its own.
include(FindPackageHandleStandardArgs)

find_path(Libmariadb_INCLUDE_DIR mariadb_version.h PATH_SUFFIXES mariadb mysql)
find_library(Libmariadb_LIBRARY mariadb PATH_SUFFIXES mariadb)
mark_as_advanced(Libmariadb_INCLUDE_DIR Libmariadb_LIBRARY)
find_package_handle_standard_args(Libmariadb REQUIRED_VARS Libmariadb_LIBRARY Libmariadb_INCLUDE_DIR)

if(Libmariadb_FOUND AND NOT TARGET Libmariadb::Libmariadb)
  add_library(Libmariadb::Libmariadb UNKNOWN IMPORTED)
  set_target_properties(Libmariadb::Libmariadb PROPERTIES
    IMPORTED_LOCATION "${Libmariadb_LIBRARY}" INTERFACE_INCLUDE_DIRECTORIES "${Libmariadb_INCLUDE_DIR}")
endif()
