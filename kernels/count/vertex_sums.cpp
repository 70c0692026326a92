// The patterns that are sums over one vertex's arcs: the trees, and a triangle or a book of
// triangles with trees attached. Linear time, given the triangles on each edge.
#include "kernels/count/passes.hpp"

namespace hombound {
namespace {

// Sums over the arcs (u, v) of one vertex. D and T are at most 2m, so only the cubes pass 64 bits.
struct Around {
  std::uint64_t degrees = 0;              // d(v)
  std::uint64_t triangles = 0;            // t
  std::uint64_t triangles_by_degree = 0;  // t d(v)
  std::uint64_t squares = 0;              // t^2
  Count cubes = 0;                        // t^3

  void add(const Around& other) {
    degrees += other.degrees;
    triangles += other.triangles;
    triangles_by_degree += other.triangles_by_degree;
    squares += other.squares;
    cubes += other.cubes;
  }
};

template <bool kWithTriangles>
Around sum_around(const Csr& csr, const std::uint32_t* on_arc, Vertex u) {
  const auto sum_arcs = [&](Arc first, Arc last) {
    Around around;
    for (Arc arc = first; arc < last; ++arc) {
      const std::uint64_t degree = csr.degree(csr.targets[arc]);
      around.degrees += degree;
      if constexpr (kWithTriangles) {
        const std::uint64_t triangles = on_arc[arc];
        const std::uint64_t square = triangles * triangles;
        around.triangles += triangles;
        around.triangles_by_degree += triangles * degree;
        around.squares += square;
        around.cubes += Count{square} * triangles;
      }
    }
    return around;
  };
  if (csr.degree(u) <= kHeavyDegree) return sum_arcs(csr.offsets[u], csr.offsets[u + 1]);
  Around total;
  std::mutex mutex;
  for_each_part(csr.offsets[u], csr.offsets[u + 1], [&](Arc first, Arc last) {
    const Around part = sum_arcs(first, last);
    const std::lock_guard lock(mutex);
    total.add(part);
  });
  return total;
}

}  // namespace

Sums sum_degrees(const Csr& csr, const Execution& execution) {
  return sum_blocks(csr, execution, [&](Vertex begin, Vertex end, std::size_t /*worker*/) {
    Sums sums;
    for (Vertex u = begin; u < end; ++u) {
      const Count degree = csr.degree(u);
      const Count two_steps = sum_around<false>(csr, nullptr, u).degrees;
      sums[kArcs] += degree;
      sums[kPath3] += degree * degree;
      sums[kClaw] += degree * degree * degree;
      sums[kK14] += degree * degree * degree * degree;
      sums[kPath4] += degree * two_steps;
      sums[kChair] += degree * degree * two_steps;
      sums[kPath5] += two_steps * two_steps;
    }
    return sums;
  });
}

Sums sum_triangles(const Triangles& triangles, const Execution& execution) {
  const Csr& csr = triangles.graph.csr;
  return sum_blocks(csr, execution, [&](Vertex begin, Vertex end, std::size_t /*worker*/) {
    Sums sums;
    for (Vertex u = begin; u < end; ++u) {
      const Count degree = csr.degree(u);
      const Around around = sum_around<true>(csr, triangles.on_arc.data(), u);
      const Count at_vertex = around.triangles;
      sums[kK3] += at_vertex;
      sums[kPan3] += at_vertex * degree;
      sums[kCricket] += at_vertex * degree * degree;
      sums[kPan4c] += at_vertex * around.degrees;
      sums[kButterfly] += at_vertex * at_vertex;
      sums[kBull] += degree * around.triangles_by_degree;
      sums[kFan2] += around.squares;
      sums[kDart] += degree * around.squares;
      sums[kK3u2K1c] += around.cubes;
    }
    return sums;
  });
}

}  // namespace hombound
