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
  Sums& operator-=(const Sums& other) {
    for (std::size_t i = 0; i < size(); ++i) (*this)[i] -= other[i];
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

// Calls body(first, last, sums) on a range, or in parallel on its parts if it is longer than
// `grain`.
template <class Body>
void sum_in_parts(std::size_t begin, std::size_t end, std::size_t grain, Sums& sums, Body body) {
  if (end - begin <= grain) return body(begin, end, sums);
  SharedSums shared;
  parallel_ranges(end - begin, grain, [&](std::size_t first, std::size_t last) {
    Sums part;
    body(begin + first, begin + last, part);
    shared.add(part);
  });
  sums += shared.total();
}

// The ways to the sums of K23, P2uP3c and wheel4.
enum class PairMethod : std::uint8_t {
  kCheapest,
  kNeighbourhoods,
  kWedges,   // sum_pairs
  kTriples,  // sum_high_triples, and sum_cycles with CycleRequest::near_pairs
};

// Where the passes change method. Tests change these to reach every method on small graphs.
struct Thresholds {
  PairMethod pair_method = PairMethod::kCheapest;
  // A shorter list costs less to walk than its bit costs to merge into every pair.
  std::uint32_t hub_degree = 256;
  // From here, a sum of eight walk counts may reach the marks of a 32-bit cell.
  std::uint32_t wide_degree = 1U << 22;
  // sum_high_triples takes this many steps along lists in the time of one word of two columns.
  double steps_per_column_word = 0.1;
  // How many tops swept_tops.hpp takes, if not those for which it pays.
  std::optional<Vertex> swept_tops = std::nullopt;
};

inline constexpr std::uint32_t kMaxSparseDegree = 2048;

// Of a column of sum_high_triples. Whole vectors of the widest target, so that all choose alike.
constexpr std::size_t column_words_for(std::size_t rows) { return (words_for(rows) + 7) / 8 * 8; }

struct CycleRequest {
  bool weights = true;                    // kFourCycleDegrees
  const std::uint32_t* on_arc = nullptr;  // with weights: kFourCycleTriangles
  bool five = true;                       // kCycle5
  const Triangles* near_pairs = nullptr;  // the sums of near_pairs.hpp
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
Sums sum_high_triples(const Triangles& triangles, const Execution& execution,
                      const Thresholds& thresholds = {});
// The sums of the three passes above. Also fills `on_arc` for the vertices of the share.
Sums sum_neighbourhoods(const Oriented& graph, std::span<std::uint32_t> on_arc,
                        const Execution& execution);

// Of a graph in degree order.
std::uint64_t wedge_count(const Csr& csr);
// Whether sum_neighbourhoods can take the graph, and is the fastest way.
bool is_sparse(const Csr& csr);
// Never kCheapest. It depends on the graph alone, so all shares agree.
PairMethod choose_pair_method(const Oriented& graph, const Thresholds& thresholds = {});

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
