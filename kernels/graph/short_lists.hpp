// Most lists of a sparse graph are short and far apart in memory, so a loop over each of them
// waits for a cache miss and then for a mispredicted exit. These tools avoid both: they fetch what
// a block of vertices will read, and join many short lists into one long one.
#pragma once

#include <array>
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

// Calls fetch(arc) for the arcs that leave a block in one direction, unless the graph fits the
// cache or the block does not.
template <class Fetch>
HOMBOUND_INLINE void fetch_ahead(const Csr& csr, Vertex begin, Vertex end, Toward side,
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
    count += static_cast<std::size_t>((csr.targets[arc] < begin) == (side == Toward::kLower));
  }
  for (std::size_t i = 0; i < count; ++i) __builtin_prefetch(&csr.offsets[csr.targets[chosen[i]]]);
  for (std::size_t i = 0; i < count; ++i) fetch(chosen[i]);
}

// A real load: processors drop prefetch instructions when many are waiting.
HOMBOUND_INLINE void touch(const void* address) {
  static_cast<void>(*static_cast<const volatile char*>(address));
}

HOMBOUND_INLINE void fetch_lower_links(const Triangles& triangles, Vertex begin, Vertex end) {
  const Oriented& graph = triangles.graph;
  fetch_ahead(graph.csr, begin, end, Toward::kLower, [&](Arc arc) {
    const Vertex v = graph.csr.targets[arc];
    touch(&graph.split[v]);
    touch(&triangles.link_start[v]);
    touch(&graph.csr.targets[graph.mirror[arc]]);
  });
  fetch_ahead(graph.csr, begin, end, Toward::kLower, [&](Arc arc) {
    touch(&triangles.link_bits[triangles.link_start[graph.csr.targets[arc]]]);
  });
}

}  // namespace hombound
