// Measures many vertex subsets of one link at once. A member's inner degree is its number of
// neighbours in the subset.
#pragma once

#include <cstdint>

#include "kernels/graph/triangles.hpp"

namespace hombound {

// A batch of subsets, stored word by word: word w of subset k is bits[w * kStride + k].
struct Subsets {
  static constexpr std::size_t kCapacity = 512;
  static constexpr std::size_t kStride = kCapacity + 72;  // room for whole vectors past the end

  Word* bits;
  std::size_t words;
  std::size_t count;
};

// Sets arcs[k] to the sum of the inner degrees of subset k, and returns the sum of all their
// squares. `arcs` needs room for Subsets::kStride values.
using SubsetMeasure = std::uint64_t (*)(const Subsets& subsets, Link link, std::uint64_t* arcs);

SubsetMeasure subset_measure(VectorTarget target);

}  // namespace hombound
