find_package(TBB REQUIRED)
find_path(HIGHWAY_INCLUDE_DIR hwy/highway.h REQUIRED)

hombound_sources(sources base graph count moments join labels table)
add_library(hombound_kernels STATIC ${sources})
hombound_public_library(kernels)
set_target_properties(hombound_kernels PROPERTIES UNITY_BUILD OFF)  # Highway includes each file again
target_include_directories(hombound_kernels SYSTEM PRIVATE ${HIGHWAY_INCLUDE_DIR})
target_link_libraries(hombound_kernels PRIVATE TBB::tbb $<BUILD_INTERFACE:Boost::headers>)
target_compile_definitions(hombound_kernels PRIVATE HWY_WANT_AVX3_DL HWY_COMPILE_ALL_ATTAINABLE
  "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SSE4|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128)")

hombound_test(kernels tests hombound_kernels)
