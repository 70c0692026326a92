#pragma once

#include <algorithm>
#include <span>

#include "hombound/relation.hpp"

namespace hombound {

// The common values of two sorted lists, at about the cost of the shorter. Returns their number.
// `out` needs room for the shorter list, and must overlap neither.
inline std::size_t intersect(std::span<const Vertex> small, std::span<const Vertex> large,
                             Vertex* out) {
  constexpr std::size_t kMergeRatio = 8;
  if (small.size() > large.size()) std::swap(small, large);
  std::size_t count = 0;
  if (large.size() > kMergeRatio * small.size()) {
    auto from = large.begin();
    for (const Vertex value : small) {
      from = std::lower_bound(from, large.end(), value);
      if (from == large.end()) break;
      if (*from == value) out[count++] = value;
    }
    return count;
  }
  for (std::size_t i = 0, j = 0; i < small.size() && j < large.size();) {
    const Vertex a = small[i];
    const Vertex b = large[j];
    out[count] = a;
    count += static_cast<std::size_t>(a == b);
    i += static_cast<std::size_t>(a <= b);
    j += static_cast<std::size_t>(b <= a);
  }
  return count;
}

}  // namespace hombound
