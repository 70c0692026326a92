// Moments of the triangles: sums over vertices, over ordered edges and over ordered triangles.
// The limit on the sum of the exponents keeps all of them within the range of a double.
#include <algorithm>
#include <cstdint>
#include <numeric>

#include "kernels/base/dispatch.hpp"
#include "kernels/graph/triangles.hpp"
#include "kernels/moments/powers.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/moments/triangle_moments.cpp"
#include <hwy/foreach_target.h>

#include "kernels/moments/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace hombound::HWY_NAMESPACE {
namespace {

// The positions of a triangle's lowest, middle and highest vertex in (x, y, z).
constexpr std::array<std::array<std::size_t, 3>, 6> kOrders = {
    {{0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}}};

class TriangleSums {
 public:
  explicit TriangleSums(const Triangles& triangles)
      : triangles_(triangles),
        graph_(triangles.graph),
        csr_(graph_.csr),
        degrees_(Classes::of_degrees(csr_)),
        edges_(csr_.arc_count(), csr_.max_degree,
               [&](std::size_t arc) { return triangles.on_arc[arc]; }),
        blocks_(csr_) {}

  // Up to kRowLanes points of one length.
  void sum(std::span<const Exponents> points, LogValue* results) {
    const bool over_edges = points[0].size() == 3;
    for (std::size_t position = 0; position < points[0].size(); ++position) {
      Row exponents{};
      for (std::size_t i = 0; i < points.size(); ++i) exponents[i] = points[i][position];
      powers_[position] = (position < (over_edges ? 1 : 3) ? edges_ : degrees_).powers(exponents);
    }
    std::vector<Row> sums(blocks_.size());
    parallel_tasks(blocks_.size(), [&](std::size_t block, std::size_t worker) {
      Lanes sum = Lanes::zero();
      for (Vertex v = blocks_.cuts[block + 1]; v < blocks_.cuts[block]; ++v) {
        sum += over_edges ? edges_from(v)
                          : triangles_through(v, scratch_.get(worker, csr_.vertex_count()));
      }
      sum.store(sums[block].data());
    });
    for (std::size_t lane = 0; lane < points.size(); ++lane) {
      double sum = 0;
      for (const Row& part : sums) sum += part[lane];
      results[lane] = log_of_sum(sum, 2.0 * csr_.max_degree + blocks_.roundings + 32);
    }
  }

 private:
  struct Scratch {
    explicit Scratch(std::size_t vertices) : places(vertices) {}
    Places places;
    Buffer<double> high_factors;
  };

  [[nodiscard]] HWY_INLINE Lanes edge_power(std::size_t position, Arc arc) const {
    return Lanes::load(powers_[position].data(), edges_.of_item[arc]);
  }
  [[nodiscard]] HWY_INLINE Lanes degree_power(std::size_t position, Vertex v) const {
    return Lanes::load(powers_[position].data(), degrees_.of_item[v]);
  }
  // Where the exponent of the edge between two positions is: xy, yz, xz.
  static constexpr std::size_t between(std::size_t a, std::size_t b) {
    return a + b == 1 ? 0 : 4 - (a + b);
  }

  [[nodiscard]] HWY_INLINE Lanes edges_from(Vertex x) const {
    Lanes sum = Lanes::zero();
    for (Arc arc = csr_.offsets[x]; arc < csr_.offsets[x + 1]; ++arc) {
      sum += edge_power(0, arc) * degree_power(2, csr_.targets[arc]);
    }
    return sum * degree_power(1, x);
  }

  HWY_INLINE Lanes triangles_through(Vertex middle, Scratch& scratch) const {
    Lanes total = Lanes::zero();
    const std::span<const Vertex> higher = graph_.higher(middle);
    if (higher.empty() || graph_.lower_count(middle) == 0) return total;
    scratch.places.assign(higher);
    double* high_factors = scratch.high_factors.at_least(higher.size() * 6 * kRowLanes);
    for (Arc i = 0; i < higher.size(); ++i) {
#pragma GCC unroll 6
      for (std::size_t order = 0; order < 6; ++order) {
        const auto [low, mid, high] = kOrders[order];
        (edge_power(between(mid, high), graph_.split[middle] + i) *
         degree_power(3 + high, higher[i]) * degree_power(3 + mid, middle))
            .store(high_factors, std::size_t{i} * 6 + order);
      }
    }
    for (Arc arc = csr_.offsets[middle]; arc < graph_.split[middle]; ++arc) {
      if (triangles_.on_arc[arc] == 0) continue;
      const Vertex lowest = csr_.targets[arc];
      const Link link = triangles_.link(lowest);
      const Arc split = graph_.split[lowest];
      Lanes sums[6];  // NOLINT(*-c-arrays): std::array's constructor lacks the vector target
      for (Lanes& sum : sums) sum = Lanes::zero();
      std::size_t index = graph_.mirror[arc] - split;
      for (BitsAbove bits(link.row(index), link.words, index); bits.next(index);) {
        const Arc long_arc = split + static_cast<Arc>(index);
        const std::size_t slot = scratch.places.data()[csr_.targets[long_arc]] - 1U;
#pragma GCC unroll 6
        for (std::size_t order = 0; order < 6; ++order) {
          sums[order] += Lanes::load(high_factors, slot * 6 + order) *
                         edge_power(between(kOrders[order][0], kOrders[order][2]), long_arc);
        }
      }
      Lanes both = Lanes::zero();
#pragma GCC unroll 6
      for (std::size_t order = 0; order < 6; ++order) {
        const auto [low, mid, high] = kOrders[order];
        both += sums[order] * edge_power(between(low, mid), arc) * degree_power(3 + low, lowest);
      }
      total += both;
    }
    return total;
  }

  const Triangles& triangles_;
  const Oriented& graph_;
  const Csr& csr_;
  Classes degrees_;
  Classes edges_;  // by their triangles
  SumBlocks blocks_;
  std::array<Buffer<double>, 6> powers_;
  PerWorker<Scratch> scratch_;
};

}  // namespace

// The points all have three exponents, or all have six.
std::vector<LogValue> sum_in_lanes(const Triangles& triangles, std::span<const Exponents> points) {
  std::vector<LogValue> results(points.size());
  TriangleSums sums(triangles);
  for (std::size_t i = 0; i < points.size(); i += kRowLanes) {
    sums.sum(points.subspan(i, std::min(kRowLanes, points.size() - i)), &results[i]);
  }
  return results;
}

}  // namespace hombound::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hombound {
namespace {

std::vector<LogValue> sum_over_vertices(const Triangles& triangles,
                                        std::span<const Exponents> points) {
  const Csr& csr = triangles.graph.csr;
  const std::uint32_t* on_arc = triangles.on_arc.data();
  const Classes classes(csr.vertex_count(), csr.arc_count(), [&](std::size_t v) {
    return std::accumulate(on_arc + csr.offsets[v], on_arc + csr.offsets[v + 1], std::uint32_t{0});
  });
  std::vector<double> exponents;
  for (const Exponents& point : points) exponents.push_back(point[0]);
  return power_sums(classes, exponents);
}

}  // namespace

std::vector<LogValue> triangle_moments(const Graph& graph, std::span<const Exponents> grid,
                                       const Execution& execution) {
  for (const Exponents& point : grid) {
    require_exponents(point, kMaxTriangleExponentSum);
    if ((point.size() != 1 && point.size() != 3 && point.size() != 6) ||
        std::accumulate(point.begin(), point.end(), 0.0) > kMaxTriangleExponentSum) {
      throw std::invalid_argument("a triangle moment has 1, 3 or 6 exponents, at most 30 in sum");
    }
  }
  std::vector<LogValue> results(grid.size());
  if (graph.edge_count() == 0 || grid.empty()) return results;
  const Execution whole{execution.vector_target};
  const Oriented oriented(graph.csr(), whole);
  const Triangles triangles(oriented, whole);
  for (const std::size_t length : {1U, 3U, 6U}) {
    std::vector<Exponents> points;
    std::copy_if(grid.begin(), grid.end(), std::back_inserter(points),
                 [&](const Exponents& point) { return point.size() == length; });
    if (points.empty()) continue;
    const std::vector<LogValue> values =
        length == 1 ? sum_over_vertices(triangles, points)
                    : HOMBOUND_DISPATCH(execution.vector_target, sum_in_lanes)(triangles, points);
    for (std::size_t i = 0, next = 0; i < grid.size(); ++i) {
      if (grid[i].size() == length) results[i] = values[next++];
    }
  }
  return results;
}

}  // namespace hombound
#endif
