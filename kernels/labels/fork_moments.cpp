// Moments of two degrees of one vertex. The cost is the sum over the vertices of the squared number
// of labels around them.
#include "kernels/labels/triple_sums.hpp"

namespace hombound {
namespace {

using ForkDegrees = std::array<std::uint32_t, 2>;

void require_fork_grid(std::span<const Exponents> grid) {
  require_grid(grid, {2}, "a fork moment has two exponents, at most 30 in sum");
}

class ForkSums {
 public:
  ForkSums(const LabelIndex& index, std::span<const Exponents> grid)
      : index_(index), forks_(index.names.size()), sum_(grid) {}

  void run(const PairTask& task, TripleMoments& out) {
    VertexRange thirds = task.thirds(index_);
    if (task.wanted.empty()) thirds.begin = index_.vertices(task.b).begin;
    const std::span<const Pair> arcs = index_.arcs(task.a, task.b, spare_);
    for (std::size_t next = 0; next < arcs.size();) {
      const Vertex x = arcs[next].first;
      std::uint32_t degree = 0;
      for (; next < arcs.size() && arcs[next].first == x; ++next) ++degree;
      index_.for_each_label(index_.neighbours(x, thirds), [&](Label c, std::uint32_t count) {
        forks_.add(c, {degree, count});
      });
      if (task.wants_any_label()) forks_.add(kAnyLabel, {degree, index_.csr.degree(x)});
    }
    forks_.drain(task, out, [&](Label /*c*/, std::span<const ForkDegrees> forks, double* row) {
      if (!sum_.wanted()) return;
      for (const ForkDegrees& degrees : forks) sum_.add(degrees);
      sum_.finish(row);
    });
  }

 private:
  const LabelIndex& index_;
  ByThirdLabel<ForkDegrees> forks_;
  GridSum<2> sum_;
  std::vector<Pair> spare_;
};

}  // namespace

TripleMoments fork_moments(const LabelledGraph& graph, std::span<const Exponents> grid,
                           WantedTriples wanted) {
  require_fork_grid(grid);
  return sum_by_triple<ForkSums>(graph.index(), grid, grid.size(), wanted);
}

std::vector<double> fork_moments(const Relation& first, const Relation& second,
                                 std::span<const Exponents> grid) {
  require_fork_grid(grid);
  std::vector<double> row(grid.size());
  if (grid.empty()) return row;
  const Csr& left = first.csr(Column::kFirst);
  const Csr& right = second.csr(Column::kFirst);
  GridSum<2> sum(grid);
  for (Vertex x = 0; x < std::min(left.vertex_count(), right.vertex_count()); ++x) {
    if (left.degree(x) > 0 && right.degree(x) > 0) sum.add({left.degree(x), right.degree(x)});
  }
  sum.finish(row.data());
  return row;
}

}  // namespace hombound
