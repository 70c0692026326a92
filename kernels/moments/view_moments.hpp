// The sums over the vertices and edges of a level's view, which levels.hpp defines.
#pragma once

#include "hombound/moments.hpp"
#include "kernels/moments/lists.hpp"

namespace hombound {

// The neighbours that each vertex has in the levels reached so far, which grow from the top down.
// A sketch has bit v modulo its size set for each neighbour v.
struct Neighbourhoods {
  struct Sizes {
    std::uint32_t within;    // b(y)
    std::uint32_t collided;  // the neighbours that found their bit set already
    std::uint32_t whole;     // d(y)
  };

  Neighbourhoods(const Csr& ranked, std::uint32_t sketch_words);
  // Takes in the vertices before `end`.
  void grow_to(Vertex end);

  const Csr& csr;
  std::size_t words;
  Buffer<std::uint64_t> sketches;
  Buffer<Sizes> sizes;
  Buffer<float> logs;  // binary, of 0 to the largest degree
};

// Sets bit v of a sketch, and returns whether it was set already.
inline bool add_to_sketch(std::uint64_t* sketch, std::size_t words, Vertex v) {
  if (words == 0) return true;
  std::uint64_t& word = sketch[v / 64 % static_cast<std::uint32_t>(words)];
  const std::uint64_t bit = std::uint64_t{1} << v % 64;
  return (std::exchange(word, word | bit) & bit) != 0;
}

// For points of three or five exponents. The view must lie within the levels reached.
std::vector<LogValue> view_moments(const Lists& view, const Neighbourhoods& neighbourhoods,
                                   std::span<const Exponents> grid, VectorTarget target);

}  // namespace hombound
