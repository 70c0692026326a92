// A graph's lists split into lower and higher neighbours, with each arc linked to its reverse.
#pragma once

#include <cstdint>

#include "hombound/execution.hpp"
#include "kernels/graph/csr.hpp"

namespace hombound {

struct Oriented {
  Oriented(const Csr& lists, const Execution& execution);

  const Csr& csr;
  Buffer<Arc> split;   // each vertex's first arc to a higher neighbour
  Buffer<Arc> mirror;  // each arc's reverse
  Buffer<Vertex> visit_order;

  // The vertices of one of for_each_block's blocks of the default shape. Those with equally many
  // higher neighbours come together, so that the processor predicts the loops over their lists.
  [[nodiscard]] std::span<const Vertex> visits(Vertex begin, Vertex end) const {
    return visit_order.span().subspan(begin, end - begin);
  }

  [[nodiscard]] std::uint32_t higher_count(Vertex v) const { return csr.offsets[v + 1] - split[v]; }
  [[nodiscard]] std::uint32_t lower_count(Vertex v) const { return split[v] - csr.offsets[v]; }
  [[nodiscard]] std::span<const Vertex> higher(Vertex v) const {
    return {csr.targets.data() + split[v], higher_count(v)};
  }
};

}  // namespace hombound
