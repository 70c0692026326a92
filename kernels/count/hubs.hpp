// The up to 64 vertices of highest degree. Most wedges of a skewed graph pass through them, so
// sum_pairs never walks their lists: it reads a vertex's hubs from one word.
#pragma once

#include <cstdint>

#include "kernels/count/passes.hpp"

namespace hombound {

// A word has a bit for each hub.
inline constexpr Vertex kMostHubs = 64;

Vertex first_hub(const Csr& csr, std::uint32_t min_degree);

struct Hubs {
  Hubs(const Csr& csr, std::uint32_t min_degree, const Execution& execution);

  Vertex first;        // the hubs are the vertices from this one up
  Buffer<Word> masks;  // for each vertex, bit i says that it is adjacent to hub first + i

  // The graph among the hubs.
  [[nodiscard]] Link link() const { return {masks.data() + first, 1}; }
};

// The part of sum_pairs that comes from triples of hubs, for pairs whose lower vertex is no hub.
Sums sum_hub_triples(const Csr& csr, const Hubs& hubs, const Execution& execution);

}  // namespace hombound
