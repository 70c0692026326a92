// Finds each triangle a < b < c from its middle vertex b, in O(m^1.5): the higher neighbours of b
// are marked, and the list of each lower neighbour is read from after b. That gives row b of a's
// link, above the diagonal, and the triangles on the edges from b that have a lower apex. A second
// pass mirrors the links and adds the higher apexes. No two threads write one word.
#include "kernels/graph/triangles.hpp"

#include <cstdint>

#include "kernels/base/dispatch.hpp"
#include "kernels/graph/blocks.hpp"
#include "kernels/graph/short_lists.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/graph/triangles.cpp"
#include <hwy/foreach_target.h>

#include "kernels/graph/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace hombound::HWY_NAMESPACE {
namespace {

// A cell counts the times that its vertex is read, which is under 2^31 in a whole pass.
constexpr unsigned kMarkShift = 31;
// Lists are found and fetched for this many arcs at a time.
constexpr Arc kRunArcs = 256;

// The part of a lower neighbour's list after the middle vertex, and that vertex's row.
struct Remainder {
  Word* row;
  const Vertex* list;  // the neighbour's higher neighbours
  std::uint32_t begin;
  std::uint32_t end;
};

HWY_INLINE void fill_row(const Remainder& rest, std::uint32_t* cells) {
  const auto read = [&](std::size_t begin, std::size_t end) {
    Word bits = 0;
    for (std::size_t i = end; i-- > begin;) bits = 2 * bits + (cells[rest.list[i]]++ >> kMarkShift);
    return bits << begin % 64;
  };
  if (rest.end <= 64) {
    rest.row[0] = read(rest.begin, rest.end);
    return;
  }
  for (std::size_t begin = rest.begin; begin < rest.end; begin = begin / 64 * 64 + 64) {
    rest.row[begin / 64] = read(begin, std::min<std::size_t>(rest.end, begin / 64 * 64 + 64));
  }
}

// Of a square of up to 64 rows, which may be empty on and below its diagonal.
HWY_INLINE void transpose(const Word* from, std::size_t stride, std::size_t rows,
                          std::size_t columns, bool triangular, Word* to) {
  const Words d;
  for (std::size_t column = 0; column < columns; column += kWordLanes) {
    const auto own = hn::Set(d, 1) << hn::Iota(d, column);
    auto bits = hn::Zero(d);
    auto bit = hn::Set(d, 1);
    const std::size_t end = triangular ? std::min(rows, column + kWordLanes) : rows;
    for (std::size_t row = 0; row < end; ++row, bit += bit) {
      bits |= hn::IfThenElseZero(hn::TestBit(hn::Set(d, from[row * stride]), own), bit);
    }
    hn::StoreU(bits, d, to + column);
  }
}

}  // namespace

void fill_upper_links(Triangles& triangles, Vertex begin, Vertex end, std::uint32_t* cells) {
  const Oriented& graph = triangles.graph;
  fetch_ahead(graph.csr, begin, end, Toward::kLower, [&](Arc arc) {
    const Vertex v = graph.csr.targets[arc];
    touch(&graph.split[v]);
    touch(&triangles.link_start[v]);
    touch(&graph.csr.targets[graph.mirror[arc]]);
  });
  std::array<Remainder, kRunArcs + 1> remainders;
  for (const Vertex middle : graph.visits(begin, end)) {
    const std::span<const Vertex> higher = graph.higher(middle);
    const Arc split = graph.split[middle];
    if (higher.empty() || graph.lower_count(middle) == 0) continue;
    for (const Vertex v : higher) cells[scalar(v)] = 1U << kMarkShift;
    for (Arc arc = graph.csr.offsets[middle]; arc < split;) {
      Remainder* last = remainders.data();
      for (const Arc stop = arc + std::min(kRunArcs, split - arc); arc < stop; ++arc) {
        const Vertex lower = graph.csr.targets[arc];
        const std::uint32_t own = graph.mirror[arc] - graph.split[lower];
        const std::uint32_t size = graph.higher_count(lower);
        *last = {triangles.link_bits.data() + triangles.link_start[lower] + own * words_for(size),
                 graph.higher(lower).data(), own + 1, size};
        __builtin_prefetch(last->list + size - 1);
        __builtin_prefetch(last->list + own);
        last += static_cast<std::size_t>(own + 1 < size);
      }
      for (const Remainder& rest : std::span(remainders.data(), last)) fill_row(rest, cells);
    }
    std::uint32_t* counts = triangles.on_arc.data() + split;
    for (const Vertex v : higher)
      *counts++ = scalar(std::exchange(cells[v], 0)) - (1U << kMarkShift);
  }
}

void complete_links(Triangles& triangles, Vertex begin, Vertex end) {
  const Oriented& graph = triangles.graph;
  std::uint32_t* const on_arc = triangles.on_arc.data();
  std::array<Word, 64> transposed;
  for (const Vertex v : graph.visits(begin, end)) {
    const std::size_t size = graph.higher_count(v);
    const std::size_t words = words_for(size);
    const Arc split = graph.split[v];
    Word* const link = triangles.link_bits.data() + triangles.link_start[v];
    std::uint32_t any = 0;
    const auto count_apexes = [&](std::size_t i, std::uint32_t higher) {
      any |= higher;
      on_arc[graph.mirror[split + i]] = on_arc[split + i] += scalar(higher);
    };
    if (words == 1) {
      transpose(link, 1, size, size, true, transposed.data());
      for (std::size_t i = 0; i < size; ++i) count_apexes(i, bit_count(link[i] |= transposed[i]));
    } else {
      for (std::size_t across = 0; across < words; ++across) {
        const std::size_t columns = std::min<std::size_t>(64, size - 64 * across);
        for (std::size_t down = 0; down <= across; ++down) {
          transpose(link + 64 * down * words + across, words, down == across ? columns : 64,
                    columns, down == across, transposed.data());
          for (std::size_t i = 0; i < columns; ++i) {
            link[(64 * across + i) * words + down] |= transposed[i];
          }
        }
      }
      for (std::size_t i = 0; i < size; ++i) {
        count_apexes(i, common_bits(link + i * words, link + i * words, words));
      }
    }
    triangles.link_has_edge[v] = static_cast<std::uint8_t>(any != 0);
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
  PerWorker<Buffer<std::uint32_t>> cells;
  const auto fill = HOMBOUND_DISPATCH(execution.vector_target, fill_upper_links);
  for_each_block(graph.csr, unshared(execution), [&](Vertex begin, Vertex end, std::size_t worker) {
    fill(*this, begin, end, cells.get(worker, vertices).data());
  });
  const auto complete = HOMBOUND_DISPATCH(execution.vector_target, complete_links);
  for_each_block(
      graph.csr, unshared(execution),
      [&](Vertex begin, Vertex end, std::size_t /*worker*/) { complete(*this, begin, end); });
}

}  // namespace hombound
#endif
