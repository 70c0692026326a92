// Finds the links in O(m^1.5). The count on an edge is then gathered by the edge's lower end from
// its own link and those of its lower neighbours, so no two threads write one counter.
#include "kernels/graph/triangles.hpp"

#include <cstdint>
#include <mutex>

#include "kernels/base/dispatch.hpp"
#include "kernels/graph/blocks.hpp"
#include "kernels/graph/short_lists.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/graph/triangles.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace hombound::HWY_NAMESPACE {

void fill_links(Triangles& triangles, Vertex begin, Vertex end, Places& places) {
  const Oriented& graph = triangles.graph;
  fetch_ahead(graph.csr, begin, end, Toward::kHigher, [&](Arc arc) {
    const Vertex v = graph.csr.targets[arc];
    touch(graph.csr.targets.data() + graph.split[v]);
  });
  constexpr std::size_t kJoined = 1024;
  std::vector<Vertex> tops;
  std::vector<std::uint32_t> rows;
  for (const Vertex u : graph.visits(begin, end)) {
    const std::span<const Vertex> higher = graph.higher(u);
    if (higher.size() < 2) continue;
    places.assign(higher);
    const std::uint16_t* place = places.data();
    const std::size_t words = words_for(higher.size());
    Word* link = triangles.link_bits.data() + triangles.link_start[u];
    for (std::uint32_t next = 0; next + 1 < higher.size();) {
      std::size_t size = 0;
      for (; next + 1 < higher.size() && size < kJoined; ++next) {
        const std::span<const Vertex> list = graph.higher(higher[next]);
        if (tops.size() < size + list.size() + kJoinStride) {
          tops.resize(2 * (size + list.size() + kJoinStride));
          rows.resize(tops.size());
        }
        join_list(list.data(), list.size(), next << 16, &tops[size], &rows[size]);
        size += list.size();
      }
      std::size_t count = 0;
      for (std::size_t k = 0; k < size; ++k) {
        const std::uint32_t at = place[tops[k]];
        tops[count] = rows[k] | at;
        count += static_cast<std::size_t>(at != 0);
      }
      triangles.link_has_edge[u] |= static_cast<std::uint8_t>(count > 0);
      for (std::size_t k = 0; k < count; ++k) {
        const std::size_t i = tops[k] >> 16;
        const std::size_t j = (tops[k] & 0xFFFF) - 1;
        link[i * words + j / 64] |= bit_at(j);
        link[j * words + i / 64] |= bit_at(i);
      }
    }
  }
}

// Adds the triangles that the lower neighbours on the given arcs close with each higher neighbour.
void tally_from_below(const Triangles& triangles, Arc first, Arc last, const Places& places,
                      std::uint32_t* counts) {
  const Oriented& graph = triangles.graph;
  const std::uint16_t* place = places.data();
  for (Arc arc = first; arc < last; ++arc) {
    const Vertex lower = graph.csr.targets[arc];
    if (triangles.link_has_edge[lower] == 0) continue;
    const Link link = triangles.link(lower);
    const Vertex* higher = graph.higher(lower).data();
    std::size_t index = graph.mirror[arc] - graph.split[lower];
    for (BitsAbove bits(link.row(index), link.words, index); bits.next(index);) {
      ++counts[place[higher[index]] - 1];
    }
  }
}

// On its edges to higher neighbours.
bool may_have_triangles(const Triangles& triangles, Vertex v) {
  const Oriented& graph = triangles.graph;
  unsigned any = triangles.link_has_edge[v];
  for (Arc arc = graph.csr.offsets[v]; arc < graph.split[v] && any == 0; ++arc) {
    any = triangles.link_has_edge[graph.csr.targets[arc]];
  }
  return any != 0;
}

void count_on_arcs(Triangles& triangles, Vertex begin, Vertex end, Places& places) {
  const Oriented& graph = triangles.graph;
  fetch_lower_links(triangles, begin, end);
  for (const Vertex v : graph.visits(begin, end)) {
    const std::uint32_t size = graph.higher_count(v);
    if (size == 0 || !may_have_triangles(triangles, v)) continue;
    places.assign(graph.higher(v));
    const Arc split = graph.split[v];
    std::uint32_t* counts = triangles.on_arc.data() + split;
    if (graph.lower_count(v) > kHeavyDegree) {
      std::mutex mutex;
      for_each_part(graph.csr.offsets[v], split, [&](Arc first, Arc last) {
        std::vector<std::uint32_t> part(size);
        tally_from_below(triangles, first, last, places, part.data());
        const std::lock_guard lock(mutex);
        for (std::uint32_t i = 0; i < size; ++i) counts[i] += part[i];
      });
    } else {
      tally_from_below(triangles, graph.csr.offsets[v], split, places, counts);
    }
    const Link link = triangles.link(v);
    for (std::uint32_t i = 0; i < size; ++i) {
      counts[i] += common_bits(link.row(i), link.row(i), link.words);
      // A zero is there already, and writing it again would cost a cache miss.
      triangles.on_arc[counts[i] != 0 ? graph.mirror[split + i] : split + i] = counts[i];
    }
  }
}

}  // namespace hombound::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hombound {

Triangles::Triangles(const Oriented& oriented, const Execution& execution)
    : graph(oriented),
      link_start(std::size_t{oriented.csr.vertex_count()} + 1),
      link_has_edge(oriented.csr.vertex_count()),
      on_arc(oriented.csr.arc_count()) {
  const Vertex vertices = graph.csr.vertex_count();
  const auto link_size = [&](std::size_t v) {
    const std::size_t size = graph.higher_count(static_cast<Vertex>(v));
    return size * words_for(size);
  };
  prefix_sums(vertices, link_size, link_start.data());
  link_bits = Buffer<Word>(link_start[vertices]);
  PerWorker<Places> places;
  for (const auto step : {HOMBOUND_DISPATCH(execution.vector_target, fill_links),
                          HOMBOUND_DISPATCH(execution.vector_target, count_on_arcs)}) {
    for_each_block(graph.csr, unshared(execution),
                   [&](Vertex begin, Vertex end, std::size_t worker) {
                     step(*this, begin, end, places.get(worker, vertices));
                   });
  }
}

}  // namespace hombound
#endif
