// Sorted adjacency lists in one array.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "hombound/relation.hpp"
#include "kernels/base/buffer.hpp"

namespace hombound {

// A position in Csr::targets: an edge seen from one of its ends.
using Arc = std::uint32_t;

struct Csr {
  Buffer<Arc> offsets;  // one more than the vertices
  Buffer<Vertex> targets;
  std::uint32_t max_degree = 0;

  [[nodiscard]] Vertex vertex_count() const { return static_cast<Vertex>(offsets.size() - 1); }
  [[nodiscard]] Arc arc_count() const { return offsets[vertex_count()]; }
  [[nodiscard]] std::uint32_t degree(Vertex v) const { return offsets[v + 1] - offsets[v]; }
  [[nodiscard]] std::span<const Vertex> neighbours(Vertex v) const {
    return {targets.data() + offsets[v], degree(v)};
  }
};

// Longer lists are split between threads.
inline constexpr Arc kHeavyDegree = 32768;

// Which arcs a pair (a, b) yields. kBoth drops self-loops.
enum class Arcs : std::uint8_t { kForward, kBackward, kBoth };

// One more than the largest id.
std::size_t id_bound(std::span<const Pair> pairs);
bool ids_are_sparse(std::size_t bound, std::size_t pairs);

// The arcs that leave each id below `bound`, repeats included.
Buffer<std::uint32_t> count_arcs(std::span<const Pair> pairs, std::size_t bound, Arcs arcs);

// Lists without repeats. Vertex v of the result is the id order[v]; `order` must hold every id
// that has an arc, and `degrees` comes from count_arcs().
Csr build_csr(std::span<const Pair> pairs, Arcs arcs, std::span<const std::uint32_t> degrees,
              std::span<const Vertex> order);

// Descending cuts n = c[0] > c[1] > ... > 0, about `blocks` of them, between ranges of similar size
// in arcs. All but the last range hold a multiple of `granule` vertices.
std::vector<Vertex> cut_into_blocks(const Csr& csr, std::size_t blocks, std::size_t min_arcs,
                                    Vertex granule);

}  // namespace hombound
