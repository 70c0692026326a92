hombound_require(TBB 2021.5)
find_path(HIGHWAY_INCLUDE_DIR hwy/highway.h REQUIRED)
# Only its headers are used, and not every distribution has its CMake package.
# Later versions define their number in another header.
file(STRINGS ${HIGHWAY_INCLUDE_DIR}/hwy/highway.h version REGEX "^#define HWY_(MAJOR|MINOR|PATCH) ")
string(REGEX MATCHALL "[0-9]+" version "${version}")
list(JOIN version . version)
if(NOT version STREQUAL "" AND version VERSION_LESS 1.0.3)
  message(FATAL_ERROR "hombound needs Highway 1.0.3 or later, and found ${version}. "
    "Set HIGHWAY_INCLUDE_DIR to the headers of a newer one.")
endif()

hombound_sources(sources base graph count moments join labels table)
if(CMAKE_UNITY_BUILD)
  hombound_unite_vector_sources(sources)
endif()
add_library(hombound_kernels STATIC ${sources})
hombound_public_library(kernels)
target_include_directories(hombound_kernels SYSTEM PRIVATE ${HIGHWAY_INCLUDE_DIR})
target_link_libraries(hombound_kernels PRIVATE TBB::tbb $<BUILD_INTERFACE:Boost::headers>)
set(HOMBOUND_SKIPPED_TARGETS 0 CACHE STRING "Highway targets not to compile, such as HWY_AVX3|HWY_AVX2")
mark_as_advanced(HOMBOUND_SKIPPED_TARGETS)
# The kernels need vectors of a fixed size, so targets that Highway gains later stay off.
target_compile_definitions(hombound_kernels PRIVATE HWY_WANT_AVX3_DL HWY_COMPILE_ALL_ATTAINABLE
  "HWY_DISABLED_TARGETS=(${HOMBOUND_SKIPPED_TARGETS}|~(HWY_AVX3_DL|HWY_AVX3|HWY_AVX2|HWY_NEON|HWY_EMU128|HWY_SCALAR))")
# Unoptimised, its headers would turn on assertions that call into its library.
target_compile_definitions(hombound_kernels PRIVATE HWY_IS_DEBUG_BUILD=0)

hombound_test(kernels tests hombound_kernels)
