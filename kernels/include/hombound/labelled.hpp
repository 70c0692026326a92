// Graphs with a label on each vertex: their views, the moments that span views, and exact counts.
#pragma once

#include <compare>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "hombound/execution.hpp"
#include "hombound/moments.hpp"
#include "hombound/relation.hpp"

namespace hombound {

// A position in LabelledGraph::label_names(). Any other number is a label that no vertex has.
using Label = std::uint32_t;
inline constexpr Label kAnyLabel = ~Label{0};

struct LabelIndex;  // The storage, which is not part of the public interface.

// A simple undirected graph, immutable, cheap to copy and safe to share between threads. Like
// Graph, it drops self-loops, repeated edges and vertices without an edge.
class LabelledGraph {
 public:
  // Throws std::invalid_argument unless label_of_id gives both ends of every edge a position in
  // label_names. The entries of other ids are not read.
  LabelledGraph(std::span<const Pair> edges, std::span<const Label> label_of_id,
                std::vector<std::string> label_names);

  [[nodiscard]] const Graph& graph() const;
  [[nodiscard]] const std::vector<std::string>& label_names() const;
  // The labels at the two ends of some edge, in both orders, sorted.
  [[nodiscard]] const std::vector<std::pair<Label, Label>>& label_pairs() const;

  // The edges from label `from` to label `to`; either may be kAnyLabel. It is built on each call,
  // at a cost in proportion to its edges, and is undirected() if the labels are equal. Its ids
  // are its own: it is for statistics, and must not be joined with another view.
  [[nodiscard]] Relation view(Label from, Label to) const;

  [[nodiscard]] const LabelIndex& index() const { return *index_; }

 private:
  std::shared_ptr<const LabelIndex> index_;
};

// The labels of the vertices x, y and z of a moment.
struct LabelTriple {
  Label a;
  Label b;
  Label c;

  // NOLINTNEXTLINE(modernize-use-nullptr): it takes the implicit "< 0" for a pointer
  auto operator<=>(const LabelTriple&) const = default;
};

// Natural logarithms that are never below the exact ones. They depend neither on the thread count
// nor on what else is asked for. A triple that is absent has an empty sum.
struct TripleMoments {
  std::vector<LabelTriple> triples;  // sorted
  std::size_t width = 0;             // the points of the grid
  std::vector<double> values;        // a row for each triple

  [[nodiscard]] std::span<const double> row(std::size_t position) const {
    return std::span(values).subspan(position * width, width);
  }
};

// The triples to compute, sorted; they may hold kAnyLabel. With no list, every triple of the
// graph's own labels is computed, at a cost that follows those that occur.
using WantedTriples = std::optional<std::span<const LabelTriple>>;

// The moments below throw std::invalid_argument for a point of the wrong length, a negative
// exponent, or exponents that add up to more than kMaxTriangleExponentSum.

// For each (p, q): the sum of d_ab(x)^p d_ac(x)^q over the x of label a that have both degrees
// positive, where d_ab is the degree in view(a, b). With no list, only triples with b <= c.
TripleMoments fork_moments(const LabelledGraph& graph, std::span<const Exponents> grid,
                           WantedTriples wanted = std::nullopt);

// The same sum for R(X,Y) and S(X,Z), whose first columns match by id. An empty sum gives minus
// infinity.
std::vector<double> fork_moments(const Relation& first, const Relation& second,
                                 std::span<const Exponents> grid);

// For each (p, q): the sum over the x of label a of (the sum of d_bc(y)^q over its neighbours y of
// label b)^p. Only the y with d_bc(y) > 0 count, and only the x that have such a y. Here the limit
// is on p(1 + q) and on q.
TripleMoments hop_moments(const LabelledGraph& graph, std::span<const Exponents> grid,
                          WantedTriples wanted = std::nullopt);

// The same sum for R(X,Y) and S(Y,Z), which match on Y by id.
std::vector<double> hop_moments(const Relation& first, const Relation& second,
                                std::span<const Exponents> grid);

// The moments of the triangles (x, y, z) with labels (a, b, c), for every order of the labels.
// Everything is counted among those triangles alone, which is tighter than degrees in a whole view:
//   t(x,y), t(y,z), t(x,z)   the triangles with these two vertices in these places
//   T(x)                     the triangles with this x
//   d(y|x)                   the distinct y among the triangles with this x, and so on
// The length of a point selects the sum, and each is the right side of Statistic::triangle:
//   (p)                  T(x)^p over the x in a triangle
//   (p, q, s)            t(x,y)^p d(y|x)^q d(x|y)^s over the (x,y) in a triangle
//   (p, q, s, e, f, g)   t(x,y)^p t(y,z)^q t(x,z)^s d(y|x)^e d(z|y)^f d(x|z)^g over the triangles
TripleMoments triangle_moments(const LabelledGraph& graph, std::span<const Exponents> grid,
                               WantedTriples wanted = std::nullopt);

inline constexpr unsigned kMaxPatternVertices = 64;

// The homomorphisms that keep the labels, in decimal, however many. The pattern's vertex v has
// labels[v], which may be kAnyLabel, and must be on an edge. The results of all the shares of an
// Execution add up to the count. Throws std::invalid_argument and DeadlineExceeded.
std::string count_labelled(const LabelledGraph& graph, std::span<const Pair> pattern,
                           std::span<const Label> labels, const Execution& execution = {});

struct LabelledPattern {
  std::vector<Pair> edges;
  std::vector<Label> labels;
};

// Faster than a call for each, since small patterns run side by side. Progress counts patterns.
std::vector<std::string> count_labelled(const LabelledGraph& graph,
                                        std::span<const LabelledPattern> patterns,
                                        const Execution& execution = {});

}  // namespace hombound
