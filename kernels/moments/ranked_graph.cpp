#include "kernels/moments/ranked_graph.hpp"

#include <algorithm>
#include <numeric>

namespace hombound {
namespace {

struct Peeled {
  Vertex position;
  std::uint32_t degree;  // among the vertices that remain
};

// Matula and Beck's smallest-last order. The remaining vertices stay sorted by degree in one array,
// as a Graph's are to begin with.
void peel(const Csr& graph, std::span<Vertex> order, std::span<Peeled> state) {
  std::vector<Vertex> starts(graph.max_degree + 2);
  for (Vertex v = 0; v < order.size(); ++v) {
    order[v] = v;
    state[v] = {v, graph.degree(v)};
    ++starts[graph.degree(v) + 1];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  for (Vertex next = 0; next < order.size(); ++next) {
    for (const Vertex neighbour : graph.neighbours(order[next])) {
      Peeled& moved = state[neighbour];
      if (moved.position <= next) continue;
      // It changes places with the first of its degree, and so becomes the last of the degree
      // below.
      const Vertex front = std::max(starts[moved.degree], next + 1);
      starts[moved.degree--] = front + 1;
      state[order[front]].position = moved.position;
      std::swap(order[front], order[std::exchange(moved.position, front)]);
    }
  }
}

}  // namespace

RankedGraph::RankedGraph(const Csr& graph)
    : csr{Buffer<Arc>(graph.offsets.size()), Buffer<Vertex>(graph.arc_count()), graph.max_degree},
      upward_end(graph.vertex_count()) {
  const Vertex count = graph.vertex_count();
  Buffer<Vertex> order(count);
  Buffer<Peeled> state(count);
  peel(graph, order.span(), state.span());
  Buffer<Arc> cursors(count);  // by the graph's own numbers
  for (Vertex v = 0; v < count; ++v) {
    const Vertex old = order[count - 1 - v];
    cursors[old] = csr.offsets[v];
    csr.offsets[v + 1] = csr.offsets[v] + graph.degree(old);
    upward_end[v] = csr.offsets[v] + state[old].degree;
  }
  for (Vertex v = 0; v < count; ++v) {
    for (const Vertex neighbour : graph.neighbours(order[count - 1 - v])) {
      csr.targets[cursors[neighbour]++] = v;
    }
  }
}

std::vector<Vertex> RankedGraph::level_ends(std::uint32_t levels) const {
  // The squares add up to less than the edges times the degeneracy, far below 2^53.
  const auto weight = [&](Vertex v) {
    const double upward = upward_end[v] - csr.offsets[v];
    return upward * upward;
  };
  double total = 0;
  for (Vertex v = 0; v < csr.vertex_count(); ++v) total += weight(v);
  std::vector<Vertex> ends(levels + 1, csr.vertex_count());
  Vertex end = 0;
  double above = 0;
  for (std::uint32_t level = levels; level > 0; --level) {
    while (above < total * (levels - level) / levels) above += weight(end++);
    ends[level] = end;
  }
  return ends;
}

}  // namespace hombound
