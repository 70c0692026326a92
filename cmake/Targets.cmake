# The C++ files of the given folders. Adding a file needs no edit to a list.
function(hombound_sources variable)
  list(TRANSFORM ARGN APPEND /*.cpp)
  file(GLOB files CONFIGURE_DEPENDS ${ARGN})
  set(${variable} ${files} PARENT_SCOPE)
endfunction()

# Highway includes a kernel's file again for each vector target, which CMake's own unity build would
# break. This puts one file in the place of all such files, and has Highway include that.
function(hombound_unite_vector_sources variable)
  set(united ${CMAKE_CURRENT_BINARY_DIR}/vector_kernels.cpp)
  set(name_itself "#undef HWY_TARGET_INCLUDE\n#define HWY_TARGET_INCLUDE \"${united}\"\n")
  set(includes "")
  set(kept ${united})
  foreach(file ${${variable}})
    file(STRINGS ${file} per_target REGEX "^#include <hwy/foreach_target.h>")
    if(per_target)
      string(APPEND includes "#include \"${file}\"\n")
    else()
      list(APPEND kept ${file})
    endif()
  endforeach()
  file(GENERATE OUTPUT ${united}
    CONTENT "${name_itself}#include <hwy/foreach_target.h>\n${includes}${name_itself}")
  set_property(SOURCE ${united} PROPERTY SKIP_UNITY_BUILD_INCLUSION ON)
  set(${variable} ${kept} PARENT_SCOPE)
endfunction()

# Asking find_package for a version would make some packages refuse a later major one.
macro(hombound_require package minimum)
  find_package(${package} REQUIRED)
  if(${package}_VERSION AND ${package}_VERSION VERSION_LESS ${minimum})
    message(FATAL_ERROR "hombound needs ${package} ${minimum} or later, not ${${package}_VERSION}")
  endif()
endmacro()

# Makes hombound_<name> part of the installed CMake package, as hombound::<name>.
function(hombound_public_library name)
  set_target_properties(hombound_${name} PROPERTIES EXPORT_NAME ${name})
  add_library(hombound::${name} ALIAS hombound_${name})
  target_compile_features(hombound_${name} PUBLIC cxx_std_20)
  target_include_directories(hombound_${name} PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>
    $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  if(HOMBOUND_INSTALL)
    install(TARGETS hombound_${name} EXPORT hombound)
    install(DIRECTORY include/hombound TYPE INCLUDE)
  endif()
endfunction()

function(hombound_test name folder library)
  if(HOMBOUND_TESTS)
    hombound_sources(sources ${folder})
    add_executable(${name}_test ${sources})
    set_target_properties(${name}_test PROPERTIES
      RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
    # Tests spend their time in the libraries, and compile twice as fast this way.
    target_compile_options(${name}_test PRIVATE $<$<CONFIG:Release>:-O1>)
    target_link_libraries(${name}_test PRIVATE ${library} GTest::gtest_main)
    include(GoogleTest)
    gtest_discover_tests(${name}_test DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60)
  endif()
endfunction()

function(hombound_python_test name path)
  if(HOMBOUND_TESTS)
    add_test(NAME program.${name} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
      COMMAND ${HOMBOUND_PYTHON} -B -m pytest -q -p no:cacheprovider ${path})
    set_tests_properties(program.${name} PROPERTIES TIMEOUT 600
      ENVIRONMENT "HOMBOUND_BUILD=${PROJECT_BINARY_DIR}")
  endif()
endfunction()

# The first python3 on PATH may not be the one that the system's packages serve.
function(hombound_find_python)
  foreach(candidate ${HOMBOUND_PYTHON} python3 /usr/bin/python3)
    execute_process(COMMAND ${candidate} -c "import matplotlib, pytest, scipy"
      RESULT_VARIABLE status OUTPUT_QUIET ERROR_QUIET)
    if(status EQUAL 0)
      set(HOMBOUND_PYTHON ${candidate} CACHE STRING "The Python that runs the tests" FORCE)
      return()
    endif()
  endforeach()
  message(WARNING "No Python has matplotlib, pytest and scipy, so the program's tests will fail")
  set(HOMBOUND_PYTHON python3 CACHE STRING "The Python that runs the tests")
endfunction()
