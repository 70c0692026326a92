// Hands out the vertices of a graph in blocks, highest degrees first.
#pragma once

#include <functional>
#include <numeric>

#include "hombound/execution.hpp"
#include "kernels/base/parallel.hpp"
#include "kernels/graph/csr.hpp"

namespace hombound {

// Deals tasks out forwards and then backwards, so that a steady fall in cost favours no share.
inline bool owns(Share share, std::size_t task) {
  const std::size_t seat = task % share.count;
  return share.index == (task / share.count % 2 == 0 ? seat : share.count - 1 - seat);
}

inline void check_deadline(const Execution& execution) {
  if (execution.deadline && std::chrono::steady_clock::now() > *execution.deadline) {
    throw DeadlineExceeded();
  }
}

// For the indexes that every share needs in full.
inline Execution unshared(Execution execution) {
  execution.share = {};
  execution.progress = nullptr;
  return execution;
}

using BlockBody = std::function<void(Vertex begin, Vertex end, std::size_t worker)>;

struct BlockShape {
  Vertex granule = 1;  // see cut_into_blocks
  Vertex singles = 0;  // so many of the highest vertices are a block each
};

// Runs the blocks of the execution's share. The blocks depend on the graph and the shape alone.
inline void for_each_block(const Csr& csr, const Execution& execution, const BlockBody& body,
                           BlockShape shape = {}) {
  std::vector<Vertex> cuts = cut_into_blocks(csr, 8192, 1024, shape.granule);
  const Vertex lowest_single = csr.vertex_count() - std::min(shape.singles, csr.vertex_count());
  std::erase_if(cuts, [&](Vertex cut) { return cut >= lowest_single; });
  std::vector<Vertex> singles(csr.vertex_count() - lowest_single + 1);
  std::iota(singles.rbegin(), singles.rend(), lowest_single);
  cuts.insert(cuts.begin(), singles.begin(), singles.end());
  parallel_tasks(cuts.size() - 1, [&](std::size_t block, std::size_t worker) {
    if (owns(execution.share, block)) {
      check_deadline(execution);
      body(cuts[block + 1], cuts[block], worker);
    }
    if (execution.progress == nullptr) return;
    execution.progress->done += csr.offsets[cuts[block]] - csr.offsets[cuts[block + 1]];
  });
}

// Calls body(first, last) on parts of one vertex's arcs, in parallel. Each part starts a multiple
// of kHeavyDegree arcs after `begin`.
template <class Body>
void for_each_part(Arc begin, Arc end, Body body) {
  parallel_ranges(end - begin, kHeavyDegree, [&](std::size_t first, std::size_t last) {
    body(begin + static_cast<Arc>(first), begin + static_cast<Arc>(last));
  });
}

}  // namespace hombound
