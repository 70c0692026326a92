#include <gtest/gtest.h>

#include "kernels/base/parallel.hpp"
#include "kernels/graph/csr.hpp"
#include "kernels/graph/oriented.hpp"
#include "kernels/tests/graphs.hpp"

namespace hombound::test {
namespace {

using PairSet = std::set<std::pair<Vertex, Vertex>>;

std::vector<std::pair<Vertex, Vertex>> arcs_of(const Csr& csr) {
  std::vector<std::pair<Vertex, Vertex>> arcs;
  for (Vertex v = 0; v < csr.vertex_count(); ++v) {
    for (const Vertex w : csr.neighbours(v)) arcs.emplace_back(v, w);
  }
  return arcs;
}

TEST(Relation, HoldsEachPairOnceInOrder) {
  const Pairs pairs = random_pairs(1, 5000, 60000, 4, 2);
  PairSet forward;
  PairSet backward;
  for (const auto [a, b] : pairs) {
    forward.emplace(a, b);
    backward.emplace(b, a);
  }
  const Relation relation(pairs);
  EXPECT_TRUE(std::ranges::equal(arcs_of(relation.csr(Column::kFirst)), forward));
  EXPECT_TRUE(std::ranges::equal(arcs_of(relation.transposed().csr(Column::kFirst)), backward));
}

TEST(Graph, DropsLoopsAndRepeatsAndTakesSparseIds) {
  const Graph graph(Pairs{{4000000000, 5}, {5, 4000000000}, {9, 9}, {5, 77}, {5, 77}});
  EXPECT_EQ(graph.vertex_count(), 3U);
  EXPECT_EQ(graph.edge_count(), 2U);
  EXPECT_EQ(graph.dropped_loops(), 1U);
  EXPECT_EQ(graph.dropped_repeats(), 2U);
}

TEST(Graph, IsInDegreeOrderAndTheSameAtAnyThreadCount) {
  Pairs pairs = random_pairs(2, 20000, 100000, 5, 3);
  for (const Pair pair : bipartite(1, 600000)) pairs.push_back(pair);
  std::vector<Graph> graphs;
  for (const std::size_t threads : {1U, 6U}) {
    with_threads(threads, [&] { graphs.emplace_back(pairs); });
  }
  EXPECT_TRUE(arcs_of(graphs[0].csr()) == arcs_of(graphs[1].csr()));
  for (Vertex v = 1; v < graphs[0].vertex_count(); ++v) {
    ASSERT_LE(graphs[0].csr().degree(v - 1), graphs[0].csr().degree(v));
  }
}

TEST(Oriented, LinksEachArcToItsReverseAtAnyThreadCount) {
  Pairs pairs = random_pairs(6, 9000, 40000, 3, 2);
  for (const Pair pair : bipartite(1, 30000)) pairs.push_back(pair);
  const Graph graph(pairs);
  const Csr& csr = graph.csr();
  std::vector<Arc> expected;
  for (Vertex v = 0; v < csr.vertex_count(); ++v) {
    for (const Vertex w : csr.neighbours(v)) {
      const auto list = csr.neighbours(w);
      expected.push_back(csr.offsets[w] +
                         static_cast<Arc>(std::ranges::lower_bound(list, v) - list.begin()));
    }
  }
  for (const VectorTarget target : available_vector_targets()) {
    for (const std::size_t threads : {1U, 2U, 7U}) {
      with_threads(threads, [&] {
        EXPECT_TRUE(std::ranges::equal(Oriented(csr, {target}).mirror.span(), expected)) << threads;
      });
    }
  }
}

}  // namespace
}  // namespace hombound::test
