// Moments of what a vertex reaches in two steps. Each edge costs the labels around its far end.
//
// Given x, H(Y|x) + q H(Z|Y) is at most the logarithm of the inner sum, by Jensen's inequality. The
// same step again gives H(X) + p H(Y|X) + pq H(Z|Y) <= ln of the whole sum.
#include <cmath>
#include <stdexcept>

#include "kernels/labels/triple_sums.hpp"
#include "kernels/moments/powers.hpp"

namespace hombound {
namespace {

// Within three roundings. std::pow takes ten times as long for the usual exponents.
double raised(double base, double exponent) {
  if (exponent == 0) return 1;
  if (exponent == 1) return base;
  if (exponent == 0.5) return std::sqrt(base);
  const double square = base * base;
  if (exponent == 2) return square;
  if (exponent == 3) return square * base;
  return exponent == 4 ? square * square : std::pow(base, exponent);
}

// The points share an inner sum for each distinct second exponent.
struct HopGrid {
  explicit HopGrid(std::span<const Exponents> grid) {
    for (const Exponents& point : grid) {
      require_exponents(point, kMaxTriangleExponentSum);
      if (point.size() != 2 || point[0] * (1 + point[1]) > kMaxTriangleExponentSum) {
        throw std::invalid_argument("a hop moment has two exponents, with p(1 + q) at most 30");
      }
      const auto known = std::find(inner.begin(), inner.end(), point[1]);
      outer.emplace_back(point[0], known - inner.begin());
      if (known == inner.end()) inner.push_back(point[1]);
    }
  }

  std::vector<double> inner;
  std::vector<std::pair<double, std::size_t>> outer;  // an exponent, and a place in `inner`
};

class HopSum {
 public:
  explicit HopSum(const HopGrid& grid)
      : grid_(grid), inner_(grid.inner.size()), outer_(grid.outer.size()) {}

  [[nodiscard]] bool has_steps() const { return steps_ > 0; }
  [[nodiscard]] bool has_terms() const { return terms_ > 0; }

  void add_step(std::uint32_t degree) {
    for (std::size_t i = 0; i < inner_.size(); ++i) inner_[i] += raised(degree, grid_.inner[i]);
    ++steps_;
  }

  // The steps so far were those of one x.
  void end_vertex() {
    for (std::size_t i = 0; i < outer_.size(); ++i) {
      outer_[i] += raised(inner_[grid_.outer[i].second], grid_.outer[i].first);
    }
    std::fill(inner_.begin(), inner_.end(), 0);
    most_steps_ = std::max(most_steps_, std::exchange(steps_, 0));
    ++terms_;
  }

  // Appends the upper logarithms, and starts again from zero.
  void finish(std::vector<double>& values) {
    for (std::size_t i = 0; i < outer_.size(); ++i) {
      // A power multiplies the relative error of its base.
      const double roundings = grid_.outer[i].first * static_cast<double>(most_steps_ + 3) +
                               static_cast<double>(terms_ + 3);
      values.push_back(log_of_sum(std::exchange(outer_[i], 0), roundings).upper());
    }
    most_steps_ = terms_ = 0;
  }

 private:
  const HopGrid& grid_;
  std::vector<double> inner_;
  std::vector<double> outer_;
  std::size_t steps_ = 0;
  std::size_t most_steps_ = 0;
  std::size_t terms_ = 0;
};

// Unlike the other moments by triple, it sums as it goes: a hub's labels, filed once for each of
// its neighbours, could take far more memory than the graph.
class TripleHops {
 public:
  TripleHops(const LabelIndex& index, const HopGrid& grid)
      : index_(index), sums_(index.names.size() + 1, HopSum(grid)), wanted_(sums_.size()) {}

  void run(const PairTask& task, TripleMoments& out) {
    set_wanted(task, true);
    const VertexRange thirds = task.thirds(index_);
    const std::span<const Pair> arcs = index_.arcs(task.a, task.b, spare_);
    for (std::size_t i = 0; i < arcs.size(); ++i) {
      const Vertex y = arcs[i].second;
      index_.for_each_label(index_.neighbours(y, thirds), [&](Label c, std::uint32_t degree) {
        if (task.wanted.empty() || wanted_[c] != 0) add_step(c, degree);
      });
      if (task.wants_any_label()) add_step(any_slot(), index_.csr.degree(y));
      if (i + 1 == arcs.size() || arcs[i + 1].first != arcs[i].first) end_vertex();
    }
    std::sort(with_terms_.begin(), with_terms_.end());
    for (const Label slot : with_terms_) {
      out.triples.push_back({task.a, task.b, slot == any_slot() ? kAnyLabel : slot});
      sums_[slot].finish(out.values);
    }
    with_terms_.clear();
    set_wanted(task, false);
  }

 private:
  [[nodiscard]] Label any_slot() const { return static_cast<Label>(index_.names.size()); }

  void set_wanted(const PairTask& task, bool wanted) {
    for (const LabelTriple& triple : task.wanted) {
      if (triple.c < any_slot()) wanted_[triple.c] = static_cast<char>(wanted);
    }
  }

  void add_step(Label slot, std::uint32_t degree) {
    if (!sums_[slot].has_steps()) with_steps_.push_back(slot);
    sums_[slot].add_step(degree);
  }

  void end_vertex() {
    for (const Label slot : with_steps_) {
      if (!sums_[slot].has_terms()) with_terms_.push_back(slot);
      sums_[slot].end_vertex();
    }
    with_steps_.clear();
  }

  const LabelIndex& index_;
  std::vector<HopSum> sums_;  // by third label, and then for any
  std::vector<char> wanted_;
  std::vector<Label> with_steps_;
  std::vector<Label> with_terms_;
  std::vector<Pair> spare_;
};

}  // namespace

TripleMoments hop_moments(const LabelledGraph& graph, std::span<const Exponents> grid,
                          WantedTriples wanted) {
  const HopGrid points(grid);
  return sum_by_triple<TripleHops>(graph.index(), points, grid.size(), wanted);
}

std::vector<double> hop_moments(const Relation& first, const Relation& second,
                                std::span<const Exponents> grid) {
  const HopGrid points(grid);
  const Csr& near = first.csr(Column::kFirst);
  const Csr& far = second.csr(Column::kFirst);
  HopSum sum(points);
  for (Vertex x = 0; x < near.vertex_count(); ++x) {
    for (const Vertex y : near.neighbours(x)) {
      if (y < far.vertex_count() && far.degree(y) > 0) sum.add_step(far.degree(y));
    }
    if (sum.has_steps()) sum.end_vertex();
  }
  std::vector<double> row;
  sum.finish(row);
  return row;
}

}  // namespace hombound
