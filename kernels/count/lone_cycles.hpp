// The cycle pass for one top at a time, with a table of walks(b). See cycles.cpp for the sums.
#pragma once

#include <cstdint>

#include "kernels/count/near_pairs.hpp"

namespace hombound {

class LoneCycles {
 public:
  LoneCycles(const Oriented& graph, const CycleRequest& request, const Execution& execution,
             const Thresholds& thresholds);

  void visit(Vertex top, Sums& sums);

 private:
  std::span<const Vertex> walk_joined(Vertex top, Sums& sums);
  std::span<const Vertex> walk_lists(Vertex top);
  void walk_unlisted(Vertex top);
  void sum_middles(Vertex top, Sums& sums) const;
  void sum_ends(Vertex top, std::span<const Vertex> ends, Sums& sums,
                std::vector<NearPair>& pairs) const;
  void sum_all_ends(Vertex top, std::optional<std::span<const Vertex>> ends, Sums& sums);
  [[nodiscard]] unsigned mark_shift(Vertex top) const;

  const Oriented& graph_;
  const Csr& csr_;
  CycleRequest request_;
  std::uint32_t wide_degree_;
  NearPairSummer sum_near_pairs_;
  Buffer<std::uint32_t> walks_;  // all zero between tops
  Buffer<Vertex> ends_;
  Buffer<Vertex> spare_ends_;
  std::vector<NearPair> near_pairs_;
  // For each joined walk: its end, and its weights in the sums by middle.
  Buffer<Vertex> joined_;
  Buffer<std::uint32_t> degree_weights_;
  Buffer<std::uint32_t> triangle_weights_;
};

}  // namespace hombound
