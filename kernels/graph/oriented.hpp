// A graph's lists split into lower and higher neighbours, with each arc linked to its reverse.
#pragma once

#include <cstdint>

#include "hombound/execution.hpp"
#include "kernels/graph/higher_chunks.hpp"

namespace hombound {

struct Oriented {
  Oriented(const Csr& lists, const Execution& execution);

  const Csr& csr;
  Buffer<Arc> split;   // each vertex's first arc to a higher neighbour
  Buffer<Arc> mirror;  // each arc's reverse
  Buffer<Vertex> visit_order;
  HigherChunks chunks;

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
  // The neighbours of the arc's target that are below its source, and those above it.
  [[nodiscard]] std::span<const Vertex> before(Arc arc) const {
    return {csr.targets.data() + csr.offsets[csr.targets[arc]], csr.targets.data() + mirror[arc]};
  }
  [[nodiscard]] std::span<const Vertex> after(Arc arc) const {
    return {csr.targets.data() + mirror[arc] + 1,
            csr.targets.data() + csr.offsets[csr.targets[arc] + 1]};
  }
};

}  // namespace hombound
