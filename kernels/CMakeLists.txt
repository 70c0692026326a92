find_package(TBB REQUIRED)
find_path(HIGHWAY_INCLUDE_DIR hwy/highway.h REQUIRED)

add_library(hombound_kernels STATIC
  base/buffer.cpp base/dispatch.cpp base/parallel.cpp
  graph/csr.cpp graph/graph.cpp graph/oriented.cpp graph/relation.cpp graph/triangles.cpp
  count/cliques.cpp count/cycles.cpp count/five_cliques.cpp count/hubs.cpp
  count/neighbourhoods.cpp count/pairs.cpp count/patterns.cpp count/vertex_sums.cpp
  moments/half_walks.cpp moments/norm.cpp moments/paths.cpp moments/powers.cpp
  moments/triangle_moments.cpp
  join/join.cpp join/plan.cpp)
hombound_public_library(kernels)
set_target_properties(hombound_kernels PROPERTIES UNITY_BUILD OFF)  # Highway includes each file again
target_include_directories(hombound_kernels SYSTEM PRIVATE ${HIGHWAY_INCLUDE_DIR})
target_link_libraries(hombound_kernels PRIVATE TBB::tbb $<BUILD_INTERFACE:Boost::headers>)
target_compile_definitions(hombound_kernels PRIVATE HWY_WANT_AVX3_DL HWY_COMPILE_ALL_ATTAINABLE
  "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SSE4|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128)")

hombound_test(kernels SOURCES tests/count_test.cpp tests/graph_test.cpp tests/join_test.cpp
  tests/moments_test.cpp LIBRARIES hombound_kernels)
