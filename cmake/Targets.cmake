# Makes hombound_<name> part of the installed CMake package, as hombound::<name>.
function(hombound_public_library name)
  set_target_properties(hombound_${name} PROPERTIES EXPORT_NAME ${name})
  add_library(hombound::${name} ALIAS hombound_${name})
  target_compile_features(hombound_${name} PUBLIC cxx_std_20)
  target_include_directories(hombound_${name} PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>
    $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  install(TARGETS hombound_${name} EXPORT hombound)
  install(DIRECTORY include/hombound TYPE INCLUDE)
endfunction()

function(hombound_test name)
  cmake_parse_arguments(PARSE_ARGV 1 ARG "" "" "SOURCES;LIBRARIES")
  if(HOMBOUND_TESTS)
    add_executable(${name}_test ${ARG_SOURCES})
    set_target_properties(${name}_test PROPERTIES
      RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
    # Tests spend their time in the libraries, and compile twice as fast this way.
    target_compile_options(${name}_test PRIVATE $<$<CONFIG:Release>:-O1>)
    target_link_libraries(${name}_test PRIVATE ${ARG_LIBRARIES} GTest::gtest_main)
    include(GoogleTest)
    gtest_discover_tests(${name}_test DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60)
  endif()
endfunction()
