// Most lists of a sparse graph are short and far apart in memory, so a loop over each of them
// waits for a cache miss and then for a mispredicted exit. These tools avoid both: they fetch what
// a block of vertices will read, and join many short lists into one long one.
#pragma once

#include <array>
#include <cstdint>
#include <cstring>

#include "kernels/graph/triangles.hpp"

namespace hombound {

// Joining writes this many entries at a time, past the list's end if need be.
inline constexpr std::size_t kJoinStride = kBufferPadding / sizeof(Vertex);

// Copies a list to `entries`, and its tag to as many places of `tags`.
HOMBOUND_INLINE void join_list(const Vertex* list, std::size_t size, std::uint32_t tag,
                               Vertex* __restrict entries, std::uint32_t* __restrict tags) {
  std::size_t done = 0;
  do {
    std::memcpy(entries + done, list + done, kBufferPadding);
    for (std::size_t i = 0; i < kJoinStride; ++i) tags[done + i] = tag;
  } while ((done += kJoinStride) < size);
}

enum class Toward : std::uint8_t { kLower, kHigher };

// Calls fetch(arc) for the chosen arcs of a block, unless the graph fits the cache or the block
// does not.
template <class Choose, class Fetch>
HOMBOUND_INLINE void fetch_chosen(const Csr& csr, Vertex begin, Vertex end, Choose choose,
                                  Fetch fetch) {
  constexpr Vertex kCachedVertices = 65536;
  constexpr Arc kMostArcs = 8192;
  const Arc first = csr.offsets[begin];
  const Arc last = csr.offsets[end];
  if (csr.vertex_count() < kCachedVertices || last - first > kMostArcs) return;
  std::array<Arc, kMostArcs + 1> chosen;
  std::size_t count = 0;
  for (Arc arc = first; arc < last; ++arc) {
    chosen[count] = arc;
    count += static_cast<std::size_t>(choose(arc));
  }
  for (std::size_t i = 0; i < count; ++i) __builtin_prefetch(&csr.offsets[csr.targets[chosen[i]]]);
  for (std::size_t i = 0; i < count; ++i) fetch(chosen[i]);
}

// For the arcs that leave the block in one direction.
template <class Fetch>
HOMBOUND_INLINE void fetch_ahead(const Csr& csr, Vertex begin, Vertex end, Toward side,
                                 Fetch fetch) {
  fetch_chosen(
      csr, begin, end,
      [&](Arc arc) { return (csr.targets[arc] < begin) == (side == Toward::kLower); }, fetch);
}

// For the lower neighbours whose links have an edge, which in a sparse graph are few.
HOMBOUND_INLINE void fetch_lower_links(const Triangles& triangles, Vertex begin, Vertex end) {
  const Oriented& graph = triangles.graph;
  const auto linked = [&](Arc arc) {
    const Vertex v = graph.csr.targets[arc];
    return (static_cast<unsigned>(v < begin) & triangles.link_has_edge[v]) != 0;
  };
  fetch_chosen(graph.csr, begin, end, linked, [&](Arc arc) {
    const Vertex v = graph.csr.targets[arc];
    touch(&graph.split[v]);
    touch(&triangles.link_start[v]);
    touch(&graph.csr.targets[graph.mirror[arc]]);
  });
  fetch_chosen(graph.csr, begin, end, linked, [&](Arc arc) {
    touch(&triangles.link_bits[triangles.link_start[graph.csr.targets[arc]]]);
  });
}

}  // namespace hombound
