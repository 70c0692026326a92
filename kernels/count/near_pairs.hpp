// The part of K23, P2uP3c and wheel4 that comes from a pair x < y and three common neighbours that
// are not all above y. high_triples.cpp has the rest.
//
// Such a pair has a common neighbour below y, so x is an end of the cycle pass from the top y. That
// pass knows the common neighbours below y as walks(x), and reads the higher neighbours of x
// anyway, which gives those above y. No list of a hub is walked from below.
#pragma once

#include <cstdint>

#include "kernels/count/passes.hpp"

namespace hombound {

// An end with three common neighbours or more.
struct NearPair {
  Vertex end;
  std::uint32_t above;  // the common neighbours above the top
};

// `walks` is the cycle pass's table, with bit `mark_shift` set for the top's higher neighbours.
// The call changes the cells of the pairs' ends and of the top's neighbours.
using NearPairSummer = void (*)(const Triangles& triangles, Vertex top,
                                std::span<const NearPair> pairs, std::uint32_t* walks,
                                unsigned mark_shift, Sums& sums);

NearPairSummer near_pair_summer(VectorTarget target);

}  // namespace hombound
