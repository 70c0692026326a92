#include <gtest/gtest.h>

#include <array>
#include <map>

#include "kernels/base/parallel.hpp"
#include "kernels/tests/labelled_graphs.hpp"

namespace hombound::test {
namespace {

using Terms = std::vector<std::vector<long double>>;  // the bases of each term of a sum

const std::vector<Exponents> kForkGrid = {{0, 0}, {1, 1}, {0, 2}, {4, 0.5}, {13, 17}};
const std::vector<Exponents> kHopGrid = {{0, 0}, {0.5, 1}, {3, 0}, {4, 1}, {2, 1.5}, {11.3, 1.5}};
// The same points as powers of the bases of plain_hops().
const std::vector<Exponents> kHopPowers = {{0}, {0, 0.5}, {3}, {0, 4}, {0, 0, 2}, {0, 0, 11.3}};
const std::vector<Exponents> kTripleGrid = {
    {1, 0, 0}, {0}, {2, 1, 0.5}, {0, 0, 3}, {2.5}, {0, 0, 0, 0, 0, 0}, {1, 2, 3, 0.5, 4, 1.5}};

PlainLabelled random_labelled(unsigned seed) {
  return {seed, random_pairs(seed, 18, seed * 5, 1 + seed % 2), 18, 1 + seed % 4};
}

double degree_towards(const PlainLabelled& data, Vertex x, Label label) {
  double degree = 0;
  for (const Vertex y : data.with_label(label)) degree += data.matrix.has(x, y) ? 1 : 0;
  return degree;
}

Terms plain_forks(const PlainLabelled& data, LabelTriple labels, std::size_t /*length*/) {
  Terms terms;
  for (const Vertex x : data.with_label(labels.a)) {
    const std::vector<long double> degrees = {degree_towards(data, x, labels.b),
                                              degree_towards(data, x, labels.c)};
    if (degrees[0] > 0 && degrees[1] > 0) terms.push_back(degrees);
  }
  return terms;
}

// A term's bases are the inner sums for the second exponents 0, 1 and 1.5.
Terms plain_hops(const PlainLabelled& data, LabelTriple labels, std::size_t /*length*/) {
  Terms terms;
  for (const Vertex x : data.with_label(labels.a)) {
    std::vector<long double> inner(3);
    for (const Vertex y : data.with_label(labels.b)) {
      const long double degree = degree_towards(data, y, labels.c);
      if (!data.matrix.has(x, y) || degree == 0) continue;
      inner = {inner[0] + 1, inner[1] + degree, inner[2] + std::pow(degree, 1.5L)};
    }
    if (inner[0] > 0) terms.push_back(inner);
  }
  return terms;
}

Terms plain_triangles(const PlainLabelled& data, LabelTriple labels, std::size_t length) {
  using Partners = std::map<Vertex, std::map<Vertex, double>>;  // with their triangles
  Partners xy, yx, yz, zx;
  std::map<Vertex, double> on_x;
  std::vector<std::array<Vertex, 3>> triangles;
  for (const Vertex x : data.with_label(labels.a)) {
    for (const Vertex y : data.with_label(labels.b)) {
      if (!data.matrix.has(x, y)) continue;
      for (const Vertex z : data.with_label(labels.c)) {
        if (!data.matrix.has(y, z) || !data.matrix.has(x, z)) continue;
        triangles.push_back({x, y, z});
        for (double* count : {&on_x[x], &xy[x][y], &yx[y][x], &yz[y][z], &zx[z][x]}) ++*count;
      }
    }
  }
  const auto degree = [](Partners& of, Vertex v) { return static_cast<double>(of[v].size()); };
  std::map<std::size_t, Terms> terms;
  for (const auto& [x, count] : on_x) {
    terms[1].push_back({count});
    for (const auto& [y, on_edge] : xy[x])
      terms[3].push_back({on_edge, degree(xy, x), degree(yx, y)});
  }
  for (const auto [x, y, z] : triangles) {
    terms[6].push_back({xy[x][y], yz[y][z], zx[z][x], degree(xy, x), degree(yz, y), degree(zx, z)});
  }
  return terms[length];
}

void expect_just_above(double value, const Terms& terms, const Exponents& point) {
  long double sum = 0;
  for (const std::vector<long double>& bases : terms) {
    long double product = 1;
    for (std::size_t i = 0; i < point.size(); ++i) product *= std::pow(bases[i], point[i]);
    sum += product;
  }
  EXPECT_GE(value, std::log(sum));
  EXPECT_LE(value, std::log(sum) + 1e-11);
}

using PlainTerms = Terms (*)(const PlainLabelled&, LabelTriple, std::size_t);

void expect_moments(const TripleMoments& moments, const PlainLabelled& data,
                    std::vector<LabelTriple> triples, const std::vector<Exponents>& grid,
                    PlainTerms plain) {
  std::erase_if(triples, [&](LabelTriple triple) { return plain(data, triple, 1).empty(); });
  ASSERT_EQ(moments.triples, triples);
  for (std::size_t i = 0; i < triples.size(); ++i) {
    for (std::size_t point = 0; point < grid.size(); ++point) {
      expect_just_above(moments.row(i)[point], plain(data, triples[i], grid[point].size()),
                        grid[point]);
    }
  }
}

template <class Keep>
std::vector<LabelTriple> triples_of(const std::vector<Label>& labels, Keep keep) {
  std::vector<LabelTriple> triples;
  for (const Label a : labels) {
    for (const Label b : labels) {
      for (const Label c : labels) {
        if (keep(b, c)) triples.push_back({a, b, c});
      }
    }
  }
  return triples;
}

TEST(LabelledGraph, ViewsHaveTheDegreesOfTheirLabels) {
  for (unsigned seed = 0; seed < 12; ++seed) {
    // The sparse graphs have views far smaller than their labels.
    const PlainLabelled data(seed, random_pairs(seed, 150, 5 + seed * seed * 3), 150, 1 + seed % 3);
    std::vector<std::pair<Label, Label>> pairs;
    for (const Label a : {0U, 1U, 2U, 3U, 9U, kAnyLabel}) {
      for (const Label b : {0U, 1U, 2U, 3U, 9U, kAnyLabel}) {
        const Relation view = data.graph.view(a, b);
        const Terms terms = plain_forks(data, {a, b, b}, 2);
        EXPECT_EQ(view.undirected(), a == b);
        expect_just_above(fork_moments(view, view, kForkGrid)[3], terms, kForkGrid[3]);
        if (!terms.empty() && std::max(a, b) != kAnyLabel) pairs.emplace_back(a, b);
      }
    }
    EXPECT_EQ(data.graph.label_pairs(), pairs);
  }
}

TEST(LabelledGraph, RefusesAnEdgeWithoutLabels) {
  const Pairs edge = {{0, 2}};
  EXPECT_THROW(LabelledGraph(edge, std::vector<Label>{0, 0}, {"a"}), std::invalid_argument);
  EXPECT_THROW(LabelledGraph(edge, std::vector<Label>{0, 0, 1}, {"a"}), std::invalid_argument);
  EXPECT_EQ(LabelledGraph(edge, std::vector<Label>{0, 7, 0}, {"a"}).graph().edge_count(), 1U);
}

TEST(LabelledMoments, EqualPlainSums) {
  for (unsigned seed = 0; seed < 20; ++seed) {
    SCOPED_TRACE(seed);
    const PlainLabelled data = random_labelled(seed);
    const std::vector<Label> own = {0, 1, 2, 3};
    const auto all = triples_of(own, [](Label, Label) { return true; });
    expect_moments(fork_moments(data.graph, kForkGrid), data, triples_of(own, std::less_equal()),
                   kForkGrid, plain_forks);
    expect_moments(triangle_moments(data.graph, kTripleGrid), data, all, kTripleGrid,
                   plain_triangles);
    expect_moments(hop_moments(data.graph, kHopGrid), data, all, kHopPowers, plain_hops);
    std::mt19937 random(seed);
    const auto some =
        triples_of({0, 1, 2, 8, kAnyLabel}, [&](Label, Label) { return random() % 3 == 0; });
    expect_moments(fork_moments(data.graph, kForkGrid, some), data, some, kForkGrid, plain_forks);
    expect_moments(hop_moments(data.graph, kHopGrid, some), data, some, kHopPowers, plain_hops);
    expect_moments(triangle_moments(data.graph, kTripleGrid, some), data, some, kTripleGrid,
                   plain_triangles);
  }
}

TEST(LabelledMoments, ForksOfTwoRelationsNeedBothDegrees) {
  const Relation first(Pairs{{0, 1}, {0, 2}, {1, 0}, {5, 5}});
  const Relation second(Pairs{{0, 0}, {0, 1}, {0, 2}, {2, 0}, {1, 1}});
  expect_just_above(fork_moments(first, second, kForkGrid)[3], {{2, 3}, {1, 1}}, kForkGrid[3]);
  EXPECT_EQ(fork_moments(first, Relation(Pairs{{3, 0}}), kForkGrid)[0], -HUGE_VAL);
}

TEST(LabelledMoments, HopsOfTwoRelationsNeedAWayOn) {
  const Relation first(Pairs{{0, 1}, {0, 2}, {0, 7}, {1, 2}, {3, 7}});
  const Relation second(Pairs{{1, 0}, {1, 1}, {1, 2}, {2, 0}, {2, 3}});
  expect_just_above(hop_moments(first, second, kHopGrid)[3], {{3 + 2}, {2}}, {4});
  expect_just_above(hop_moments(first, second, kHopGrid)[2], {{2}, {1}}, {3});
  EXPECT_EQ(hop_moments(first, Relation(Pairs{{3, 0}}), kHopGrid)[0], -HUGE_VAL);
}

TEST(LabelledMoments, RepeatAtAnyThreadCount) {
  const Pairs edges = random_pairs(1, 4000, 40000, 3);
  const LabelledGraph graph(edges, PlainLabelled::draw_labels(1, 4000, 2), {"a", "b"});
  std::array<std::vector<double>, 2> forks, hops, triangles;
  for (const std::size_t run : {0U, 1U}) {
    with_threads(1 + 2 * run, [&] {
      forks[run] = fork_moments(graph, kForkGrid).values;
      hops[run] = hop_moments(graph, kHopGrid).values;
      triangles[run] = triangle_moments(graph, std::span(kTripleGrid).first(5)).values;
    });
  }
  EXPECT_EQ(triangles[0].size(), 8 * 5U);
  EXPECT_EQ(forks[0], forks[1]);
  EXPECT_EQ(hops[0], hops[1]);
  EXPECT_EQ(triangles[0], triangles[1]);
}

TEST(LabelledMoments, RefuseBadArguments) {
  const LabelledGraph graph = random_labelled(3).graph;
  for (const Exponents& point : {Exponents{1, 1, 1, 1}, {-1, 1}, {20, 20}, {20, 20, 0}}) {
    EXPECT_THROW(fork_moments(graph, {&point, 1}), std::invalid_argument);
    EXPECT_THROW(hop_moments(graph, {&point, 1}), std::invalid_argument);
    EXPECT_THROW(triangle_moments(graph, {&point, 1}), std::invalid_argument);
  }
  const std::vector<LabelTriple> unsorted = {{1, 0, 0}, {0, 0, 0}};
  EXPECT_THROW(fork_moments(graph, kForkGrid, unsorted), std::invalid_argument);
}

}  // namespace
}  // namespace hombound::test
