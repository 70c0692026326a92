hombound_test(harness SOURCES inequality_test.cpp reader_test.cpp soundness_test.cpp
  LIBRARIES hombound_harness)

# Without libFuzzer they are only compiled, which keeps them from going stale.
foreach(parser config edge_list pattern)
  if(HOMBOUND_FUZZ)
    add_executable(fuzz_${parser} fuzz/${parser}.cpp)
    target_link_options(fuzz_${parser} PRIVATE -fsanitize=fuzzer)
    target_link_libraries(fuzz_${parser} PRIVATE hombound_harness)
  elseif(HOMBOUND_TESTS)
    add_library(fuzz_${parser} OBJECT fuzz/${parser}.cpp)
    target_compile_options(fuzz_${parser} PRIVATE -O0)
    target_link_libraries(fuzz_${parser} PRIVATE hombound_harness)
  endif()
endforeach()

foreach(subject commands configs downloads input mpi package queries runs)
  hombound_python_test(${subject} ${CMAKE_CURRENT_SOURCE_DIR}/test_${subject}.py)
endforeach()
hombound_python_test(plots ${PROJECT_SOURCE_DIR}/plots/tests)
