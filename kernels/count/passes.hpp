// The counting passes. Each returns its share of a few sums, and patterns.cpp turns the sums into
// counts. docs/counting.md derives the formulas.
//
// Notation: d is the degree, D the sum of the neighbours' degrees, t the triangles on an edge and
// T the sum of t around a vertex.
#pragma once

#include <array>
#include <cstdint>
#include <mutex>

#include "hombound/count.hpp"
#include "kernels/graph/blocks.hpp"
#include "kernels/graph/triangles.hpp"

namespace hombound {

// A name that is also a pattern's is that pattern's homomorphism count.
enum Sum : std::uint8_t {
  // sum_degrees
  kArcs,
  kPath3,
  kClaw,
  kK14,
  kPath4,
  kChair,
  kPath5,
  // sum_triangles
  kK3,
  kPan3,
  kCricket,
  kPan4c,
  kButterfly,
  kBull,
  kFan2,
  kDart,
  kK3u2K1c,
  // sum_cycles
  kFourCycles,          // subgraphs
  kFourCycleDegrees,    // d over their vertices, twice
  kFourCycleTriangles,  // t over their edges
  kCycle5,
  // sum_cliques
  kKite,
  kFan3,
  kK4,
  kClawuK1c,
  kP3u2K1c,
  kK5MinusEdge,
  // sum_five_cliques
  kK5,
  // sum_pairs, over unordered pairs of vertices and ordered triples of their common neighbours
  kCommonTriples,
  kCommonTriplesWithEdge,  // whose first two are adjacent
  kWheels,                 // subgraphs, twice
  kSumCount
};

struct Sums : std::array<Count, kSumCount> {
  Sums() : std::array<Count, kSumCount>{} {}
  Sums& operator+=(const Sums& other) {
    for (std::size_t i = 0; i < size(); ++i) (*this)[i] += other[i];
    return *this;
  }
};

// A total that several threads add to.
class SharedSums {
 public:
  void add(const Sums& part) {
    const std::lock_guard lock(mutex_);
    total_ += part;
  }
  [[nodiscard]] const Sums& total() const { return total_; }

 private:
  std::mutex mutex_;
  Sums total_;
};

// Adds up body(begin, end, worker) over the blocks of the execution's share.
template <class Body>
Sums sum_blocks(const Csr& csr, const Execution& execution, Body body, BlockShape shape = {}) {
  SharedSums sums;
  for_each_block(
      csr, execution,
      [&](Vertex begin, Vertex end, std::size_t worker) { sums.add(body(begin, end, worker)); },
      shape);
  return sums.total();
}

// Where the passes change method. Tests lower these to reach every method on small graphs.
struct Thresholds {
  std::uint32_t hub_degree = 256;
  std::uint32_t team_degree = 65535;  // at most this: the lanes of sum_cycles hold 16 bits
  std::uint32_t sparse_wedges_per_edge = 80;
};

inline constexpr std::uint32_t kMaxSparseDegree = 2048;

struct CycleRequest {
  bool weights = true;                    // kFourCycleDegrees
  const std::uint32_t* on_arc = nullptr;  // with weights: kFourCycleTriangles
  bool five = true;                       // kCycle5
};

Sums sum_degrees(const Csr& csr, const Execution& execution);
// Includes the sums of sum_degrees. `on_arc` has the triangles on each arc's edge.
Sums sum_triangles(const Csr& csr, const std::uint32_t* on_arc, const Execution& execution);
Sums sum_cycles(const Oriented& graph, const CycleRequest& request, const Execution& execution,
                const Thresholds& thresholds = {});
Sums sum_cliques(const Triangles& triangles, const Execution& execution);
Sums sum_five_cliques(const Triangles& triangles, const Execution& execution);
Sums sum_pairs(const Triangles& triangles, const Execution& execution,
               const Thresholds& thresholds = {});

// Of a graph in degree order.
std::uint64_t wedge_count(const Csr& csr);
// Whether sum_neighbourhoods can take the graph, and is the faster way.
bool is_sparse(const Csr& csr, const Thresholds& thresholds = {});
// The sums of the three passes above. Also fills `on_arc` for the vertices of the share.
Sums sum_neighbourhoods(const Oriented& graph, std::span<std::uint32_t> on_arc,
                        const Execution& execution);

enum Pass : std::uint8_t {
  kDegreePass = 1,
  kTrianglePass = 2,
  kFourCyclePass = 4,
  kCycleWeightPass = 8,
  kFiveCyclePass = 16,
  kCliquePass = 32,
  kFiveCliquePass = 64,
  kPairPass = 128,
};

// A set of Pass bits.
unsigned passes_needed(std::span<const std::string_view> names);

std::vector<Count> count_patterns(const Graph& graph, std::span<const std::string_view> names,
                                  const Execution& execution, const Thresholds& thresholds);

}  // namespace hombound
