// The patterns that are sums over one vertex's arcs: the trees, and a triangle or a book of
// triangles with trees attached. Linear time, given the triangles on each edge.
#include <cstdint>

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

// `Total` is wide enough for the sums of this block.
template <bool kWithTriangles, class Total>
Sums sum_vertices(const Csr& csr, const std::uint32_t* on_arc, Vertex begin, Vertex end) {
  std::array<Total, kK3u2K1c + 1> totals{};
  for (Vertex u = begin; u < end; ++u) {
    const Total degree = csr.degree(u);
    const Around around = sum_around<kWithTriangles>(csr, on_arc, u);
    const Total two_steps = around.degrees;
    totals[kArcs] += degree;
    totals[kPath3] += degree * degree;
    totals[kClaw] += degree * degree * degree;
    totals[kK14] += degree * degree * degree * degree;
    totals[kPath4] += degree * two_steps;
    totals[kChair] += degree * degree * two_steps;
    totals[kPath5] += two_steps * two_steps;
    if constexpr (kWithTriangles) {
      const Total at_vertex = around.triangles;
      totals[kK3] += at_vertex;
      totals[kPan3] += at_vertex * degree;
      totals[kCricket] += at_vertex * degree * degree;
      totals[kPan4c] += at_vertex * two_steps;
      totals[kButterfly] += at_vertex * at_vertex;
      totals[kBull] += degree * around.triangles_by_degree;
      totals[kFan2] += around.squares;
      totals[kDart] += degree * around.squares;
      totals[kK3u2K1c] += static_cast<Total>(around.cubes);
    }
  }
  Sums sums;
  std::ranges::copy(totals, sums.begin());
  return sums;
}

template <bool kWithTriangles>
Sums sum_all(const Csr& csr, const std::uint32_t* on_arc, const Execution& execution) {
  return sum_blocks(csr, execution, [&](Vertex begin, Vertex end, std::size_t /*worker*/) {
    // No vertex adds more than (its degree times the largest degree) squared.
    const Count most = Count{csr.degree(end - 1)} * csr.max_degree;
    return most <= UINT32_MAX && most * most * (end - begin) <= UINT64_MAX
               ? sum_vertices<kWithTriangles, std::uint64_t>(csr, on_arc, begin, end)
               : sum_vertices<kWithTriangles, Count>(csr, on_arc, begin, end);
  });
}

}  // namespace

Sums sum_degrees(const Csr& csr, const Execution& execution) {
  return sum_all<false>(csr, nullptr, execution);
}

Sums sum_triangles(const Csr& csr, const std::uint32_t* on_arc, const Execution& execution) {
  return sum_all<true>(csr, on_arc, execution);
}

}  // namespace hombound
