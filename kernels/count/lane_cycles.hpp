// The cycle pass for a batch of heavy tops. They reach much the same part of the graph, so they
// share one sweep of its edges: a vertex's row holds walks(b) for each top, a top to a vector lane.
// See cycles.cpp for the sums.
#pragma once

#include <cstdint>

#include "kernels/count/passes.hpp"

namespace hombound {

class LaneCycles {
 public:
  static constexpr Vertex kMostLanes = 32;

  LaneCycles(const Oriented& graph, const CycleRequest& request, const Execution& execution);

  // Whether the rows do, on any vector target.
  static bool fits_cache(const Csr& csr);
  // The most tops in a batch. It divides kMostLanes.
  [[nodiscard]] Vertex width() const { return width_; }
  // Whether the batch fits the lanes, and is faster in them.
  [[nodiscard]] bool pays(Vertex begin, Vertex end) const;
  void visit(Vertex begin, Vertex end, Sums& sums);

 private:
  const Oriented& graph_;
  CycleRequest request_;
  VectorTarget target_;
  Vertex width_;
  Buffer<std::uint16_t> rows_;  // all zero between batches
};

}  // namespace hombound
