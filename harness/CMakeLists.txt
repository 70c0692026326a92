hombound_require(yaml-cpp 0.7)
hombound_require(fmt 9)
hombound_require(nlohmann_json 3.10)
hombound_require(CLI11 2.1)
find_package(BZip2 REQUIRED)
pkg_check_modules(ISAL REQUIRED IMPORTED_TARGET libisal>=2.30)
pkg_check_modules(ZSTD REQUIRED IMPORTED_TARGET libzstd>=1.4)
find_package(LibArchive REQUIRED)
find_package(CURL REQUIRED)
pkg_check_modules(XXHASH REQUIRED IMPORTED_TARGET libxxhash)

set(built_in ${CMAKE_CURRENT_BINARY_DIR}/built_in.cpp)
add_custom_target(hombound_built_in BYPRODUCTS ${built_in} VERBATIM
  COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DOUTPUT=${built_in}
    -DVERSION=${PROJECT_VERSION} -P ${PROJECT_SOURCE_DIR}/cmake/BuiltIn.cmake)

hombound_sources(sources base input input/* config data compute run sql)
add_library(hombound_harness STATIC ${built_in} ${sources})
add_dependencies(hombound_harness hombound_built_in)
target_link_libraries(hombound_harness
  PUBLIC hombound_estimator fmt::fmt nlohmann_json::nlohmann_json
  PRIVATE $<IF:$<TARGET_EXISTS:yaml-cpp::yaml-cpp>,yaml-cpp::yaml-cpp,yaml-cpp> PkgConfig::ISAL
    PkgConfig::XXHASH Boost::headers ${CMAKE_DL_LIBS})
file(RELATIVE_PATH modules_from_bin ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/hombound)
file(RELATIVE_PATH resources_from_bin ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/hombound)
set_property(SOURCE base/installation.cpp PROPERTY COMPILE_DEFINITIONS
  HOMBOUND_MODULES_FROM_BIN="${modules_from_bin}" HOMBOUND_RESOURCES_FROM_BIN="${resources_from_bin}")

hombound_sources(sources cli)
add_executable(hombound ${sources})
target_link_libraries(hombound PRIVATE hombound_harness CLI11::CLI11)
install(TARGETS hombound)

# Code that runs once and is made of large templates: optimising it only slows the build. A unity
# build, which is for checks and not for timing, cannot single those files out.
target_compile_options(hombound PRIVATE $<$<CONFIG:Release>:-O1>)
if(CMAKE_UNITY_BUILD)
  target_compile_options(hombound_harness PRIVATE $<$<CONFIG:Release>:-O1>)
else()
  hombound_sources(sources config run)
  set_property(SOURCE ${sources} base/machine.cpp data/locator.cpp
    PROPERTY COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)
endif()

function(hombound_module name library)
  add_library(hombound_${name} MODULE modules/${name}.cpp)
  set_target_properties(hombound_${name} PROPERTIES PREFIX "" OUTPUT_NAME ${name}
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/modules INSTALL_RPATH_USE_LINK_PATH ON)
  target_include_directories(hombound_${name} PRIVATE ${PROJECT_SOURCE_DIR})
  target_link_libraries(hombound_${name} PRIVATE ${library})
  add_dependencies(hombound_harness hombound_${name})
  install(TARGETS hombound_${name} DESTINATION ${CMAKE_INSTALL_LIBDIR}/hombound)
endfunction()
hombound_module(archive "LibArchive::LibArchive;BZip2::BZip2;PkgConfig::ZSTD")
hombound_module(http CURL::libcurl)
find_library(PG_QUERY_LIBRARY pg_query REQUIRED)
find_path(PG_QUERY_INCLUDE_DIR pg_query.h REQUIRED)
hombound_module(sql_parser ${PG_QUERY_LIBRARY})
target_include_directories(hombound_sql_parser SYSTEM PRIVATE ${PG_QUERY_INCLUDE_DIR})
find_package(SQLite3 3.37 REQUIRED)
hombound_module(sqlite SQLite::SQLite3)
if(HOMBOUND_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI COMPONENTS CXX)
endif()
if(HOMBOUND_MPI AND MPI_CXX_FOUND)
  hombound_module(mpi MPI::MPI_CXX)
else()
  file(REMOVE ${PROJECT_BINARY_DIR}/modules/mpi.so)
endif()

file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/resources)
foreach(folder configs plots)
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${folder} ${PROJECT_BINARY_DIR}/resources/${folder} SYMBOLIC)
endforeach()

if(HOMBOUND_BENCHMARKS)
  hombound_require(benchmark 1.6)
  hombound_sources(sources bench)
  add_executable(hombound-bench ${sources})
  target_compile_options(hombound-bench PRIVATE $<$<CONFIG:Release>:-O1>)
  target_link_libraries(hombound-bench PRIVATE hombound_harness benchmark::benchmark)
  install(TARGETS hombound-bench)
endif()

add_subdirectory(tests)
