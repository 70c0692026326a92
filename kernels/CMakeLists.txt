hombound_require(TBB 2021.5)
find_path(HIGHWAY_INCLUDE_DIR hwy/highway.h REQUIRED)
# Only its headers are used, and not every distribution has its CMake package.
file(STRINGS ${HIGHWAY_INCLUDE_DIR}/hwy/highway.h too_old REGEX "^#define HWY_MAJOR 0")
if(too_old)
  message(FATAL_ERROR "hombound needs Highway 1.0 or later; set HIGHWAY_INCLUDE_DIR to its headers")
endif()

hombound_sources(sources base graph count moments join labels table)
add_library(hombound_kernels STATIC ${sources})
hombound_public_library(kernels)
set_target_properties(hombound_kernels PROPERTIES UNITY_BUILD OFF)  # Highway includes each file again
target_include_directories(hombound_kernels SYSTEM PRIVATE ${HIGHWAY_INCLUDE_DIR})
target_link_libraries(hombound_kernels PRIVATE TBB::tbb $<BUILD_INTERFACE:Boost::headers>)
target_compile_definitions(hombound_kernels PRIVATE HWY_WANT_AVX3_DL HWY_COMPILE_ALL_ATTAINABLE
  "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SSE4|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128)")

hombound_test(kernels tests hombound_kernels)
