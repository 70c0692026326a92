// Moments of the triangles by triple of labels. All of them follow from the *closed* edges of a
// triple: the (x, y) that some z closes, each with its number of triangles.
//
// Statistic::triangle holds for any distribution on these triangles: given x, y can only be one of
// the d(y|x) vertices that share such a triangle with it, so H(Y|X) <= E ln d(y|x), and likewise
// for the other conditional entropies. Jensen's inequality then gives the sums.
#include "kernels/base/parallel.hpp"
#include "kernels/join/intersect.hpp"
#include "kernels/labels/triple_sums.hpp"

namespace hombound {
namespace {

struct ClosedEdge {
  Vertex x;
  Vertex y;
  std::uint32_t triangles;
};

// Counters that are cleared at the cost of those in use.
class Tally {
 public:
  explicit Tally(std::size_t size) : counts_(size) {}

  // True the first time.
  bool add(std::uint32_t key, std::uint32_t amount = 1) {
    const bool first = counts_[key] == 0;
    if (first) keys_.push_back(key);
    counts_[key] += amount;
    return first;
  }
  std::uint32_t operator[](std::uint32_t key) const { return counts_[key]; }
  [[nodiscard]] const std::vector<std::uint32_t>& keys() const { return keys_; }
  void clear() {
    for (const std::uint32_t key : keys_) counts_[key] = 0;
    keys_.clear();
  }

 private:
  Buffer<std::uint32_t> counts_;
  std::vector<std::uint32_t> keys_;
};

std::span<const Vertex> common_values(std::span<const Vertex> first, std::span<const Vertex> second,
                                      std::vector<Vertex>& buffer) {
  buffer.resize(std::max(buffer.size(), std::min(first.size(), second.size())));
  return {buffer.data(), intersect(first, second, buffer.data())};
}

class TripleTriangles {
 public:
  TripleTriangles(const LabelIndex& index, std::span<const Exponents> grid)
      : index_(index),
        closed_(index.names.size()),
        over_vertices_(grid),
        over_edges_(grid),
        over_triangles_(grid),
        on_x_(index.csr.vertex_count()),
        y_given_x_(index.csr.vertex_count()),
        x_given_y_(index.csr.vertex_count()),
        z_given_y_(over_triangles_.wanted() ? index.csr.vertex_count() : 0),
        x_given_z_(over_triangles_.wanted() ? index.csr.vertex_count() : 0),
        on_yz_(over_triangles_.wanted() ? index.csr.arc_count() : 0),
        on_xz_(over_triangles_.wanted() ? index.csr.arc_count() : 0) {}

  void run(const PairTask& task, TripleMoments& out) {
    find_closed_edges(task);
    closed_.drain(task, out, [&](Label c, std::span<const ClosedEdge> edges, double* row) {
      sum(index_.vertices(c), edges, row);
    });
  }

 private:
  void find_closed_edges(const PairTask& task) {
    const std::span<const Pair> arcs = index_.arcs(task.a, task.b, spare_);
    const VertexRange thirds = task.thirds(index_);
    std::vector<std::vector<std::pair<Label, ClosedEdge>>> parts(arcs.size() / kLightGrain + 1);
    // With few labels, the tasks alone would leave threads idle.
    parallel_ranges(arcs.size(), kLightGrain, [&](std::size_t begin, std::size_t end) {
      auto& found = parts[begin / kLightGrain];
      std::vector<Vertex> buffer;
      for (const Pair arc : arcs.subspan(begin, end - begin)) {
        const auto closing = common_values(index_.neighbours(arc.first, thirds),
                                           index_.neighbours(arc.second, thirds), buffer);
        const auto note = [&](Label c, std::uint32_t triangles) {
          found.push_back({c, {arc.first, arc.second, triangles}});
        };
        index_.for_each_label(closing, note);
        if (task.wants_any_label() && !closing.empty()) note(kAnyLabel, closing.size());
      }
    });
    for (const auto& part : parts) {
      for (const auto& [c, edge] : part) closed_.add(c, edge);
    }
  }

  void sum(VertexRange thirds, std::span<const ClosedEdge> edges, double* row) {
    for (const auto [x, y, triangles] : edges) {
      on_x_.add(x, triangles);
      y_given_x_.add(x);
      x_given_y_.add(y);
    }
    if (over_vertices_.wanted()) {
      for (const Vertex x : on_x_.keys()) over_vertices_.add({on_x_[x]});
      over_vertices_.finish(row);
    }
    if (over_edges_.wanted()) {
      for (const auto [x, y, triangles] : edges) {
        over_edges_.add({triangles, y_given_x_[x], x_given_y_[y]});
      }
      over_edges_.finish(row);
    }
    if (over_triangles_.wanted()) sum_triangles(thirds, edges, row);
    for (Tally* tally : {&on_x_, &y_given_x_, &x_given_y_}) tally->clear();
  }

  void sum_triangles(VertexRange thirds, std::span<const ClosedEdge> edges, double* row) {
    for_each_triangle(thirds, edges, [&](ClosedEdge edge, Vertex z, Arc yz, Arc xz) {
      if (on_yz_.add(yz)) z_given_y_.add(edge.y);
      if (on_xz_.add(xz)) x_given_z_.add(z);
    });
    for_each_triangle(thirds, edges, [&](ClosedEdge edge, Vertex z, Arc yz, Arc xz) {
      over_triangles_.add({edge.triangles, on_yz_[yz], on_xz_[xz], y_given_x_[edge.x],
                           z_given_y_[edge.y], x_given_z_[z]});
    });
    over_triangles_.finish(row);
    for (Tally* tally : {&z_given_y_, &x_given_z_, &on_yz_, &on_xz_}) tally->clear();
  }

  template <class Visit>
  void for_each_triangle(VertexRange thirds, std::span<const ClosedEdge> edges, Visit visit) {
    std::vector<Vertex> buffer;
    for (const ClosedEdge edge : edges) {
      const std::span<const Vertex> of_x = index_.neighbours(edge.x, thirds);
      const std::span<const Vertex> of_y = index_.neighbours(edge.y, thirds);
      for (const Vertex z : common_values(of_x, of_y, buffer)) {
        const auto arc_in = [&](std::span<const Vertex> list) {
          return static_cast<Arc>(&*std::lower_bound(list.begin(), list.end(), z) -
                                  index_.csr.targets.data());
        };
        visit(edge, z, arc_in(of_y), arc_in(of_x));
      }
    }
  }

  const LabelIndex& index_;
  std::vector<Pair> spare_;
  ByThirdLabel<ClosedEdge> closed_;
  GridSum<1> over_vertices_;
  GridSum<3> over_edges_;
  GridSum<6> over_triangles_;
  Tally on_x_;  // triangles
  Tally y_given_x_;
  Tally x_given_y_;
  Tally z_given_y_;
  Tally x_given_z_;
  Tally on_yz_;  // triangles, by arc
  Tally on_xz_;
};

}  // namespace

TripleMoments triangle_moments(const LabelledGraph& graph, std::span<const Exponents> grid,
                               WantedTriples wanted) {
  require_grid(grid, {1, 3, 6}, "a triangle moment has 1, 3 or 6 exponents, at most 30 in sum");
  return sum_by_triple<TripleTriangles>(graph.index(), grid, grid.size(), wanted);
}

}  // namespace hombound
