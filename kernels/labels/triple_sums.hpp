// What the moments by triple of labels share. One task takes the triples (a, b, *): it goes through
// the edges from a to b, files what it finds under the third label, and sums each file in order.
#pragma once

#include <array>
#include <functional>
#include <initializer_list>
#include <unordered_map>

#include "kernels/base/parallel.hpp"
#include "kernels/labels/index.hpp"

namespace hombound {

// Throws std::invalid_argument.
void require_grid(std::span<const Exponents> grid, std::initializer_list<std::size_t> lengths,
                  const char* message);

// Sums of products of powers of whole numbers, for the points of a grid that have kLength
// exponents.
template <std::size_t kLength>
class GridSum {
 public:
  using Bases = std::array<std::uint32_t, kLength>;

  explicit GridSum(std::span<const Exponents> grid);

  [[nodiscard]] bool wanted() const { return !places_.empty(); }

  // Equal terms often come in a row, as in a clique, and are then multiplied out once.
  void add(const Bases& bases) {
    if (bases != waiting_) flush();
    waiting_ = bases;
    ++repeats_;
  }

  // Writes upper logarithms at its points' places in the grid, and starts again from zero.
  void finish(double* row);

 private:
  static constexpr std::uint32_t kSmallBases = 1024;

  void flush();
  const double* powers(std::size_t position, std::uint32_t base) {
    std::vector<double>& row = base < kSmallBases ? small_[position][base] : large_[position][base];
    if (row.empty()) row = take_powers(position, base);
    return row.data();
  }
  [[nodiscard]] std::vector<double> take_powers(std::size_t position, std::uint32_t base) const;

  std::span<const Exponents> grid_;
  std::vector<std::size_t> places_;
  std::vector<double> sums_;
  std::size_t terms_ = 0;
  Bases waiting_{};
  std::size_t repeats_ = 0;
  std::array<std::array<std::vector<double>, kSmallBases>, kLength> small_;
  std::array<std::unordered_map<std::uint32_t, std::vector<double>>, kLength> large_;
};

struct PairTask {
  Label a;
  Label b;
  std::span<const LabelTriple> wanted;  // empty for all

  [[nodiscard]] bool wants_any_label() const {
    return !wanted.empty() && wanted.back().c == kAnyLabel;
  }
  [[nodiscard]] bool wants(Label c) const {
    return wanted.empty() || std::binary_search(wanted.begin(), wanted.end(), LabelTriple{a, b, c});
  }
  // Holds the vertices of every wanted third label.
  [[nodiscard]] VertexRange thirds(const LabelIndex& index) const;
};

template <class Item>
class ByThirdLabel {
 public:
  explicit ByThirdLabel(std::size_t labels) : files_(labels + 1) {}

  void add(Label c, const Item& item) {
    std::vector<Item>& file = file_of(c);
    if (file.empty()) used_.push_back(c);
    file.push_back(item);
  }

  // Calls sum(c, items, row) for each wanted label, which gets a row of `out`, and then forgets
  // all.
  template <class Sum>
  void drain(const PairTask& task, TripleMoments& out, Sum sum) {
    std::sort(used_.begin(), used_.end());
    for (const Label c : used_) {
      if (task.wants(c)) {
        out.triples.push_back({task.a, task.b, c});
        out.values.resize(out.values.size() + out.width);
        sum(c, std::span<const Item>(file_of(c)),
            out.values.data() + out.values.size() - out.width);
      }
      file_of(c).clear();
    }
    used_.clear();
  }

 private:
  std::vector<Item>& file_of(Label c) { return c == kAnyLabel ? files_.back() : files_[c]; }

  std::vector<std::vector<Item>> files_;
  std::vector<Label> used_;
};

// Runs the tasks in parallel and joins their results.
TripleMoments run_pair_tasks(
    const LabelIndex& index, WantedTriples wanted, std::size_t width,
    const std::function<void(const PairTask&, std::size_t worker, TripleMoments& out)>& body);

// Each worker has a Kernel(index, grid), with a run(task, out).
template <class Kernel, class Grid>
TripleMoments sum_by_triple(const LabelIndex& index, const Grid& grid, std::size_t width,
                            WantedTriples wanted) {
  PerWorker<Kernel> kernels;
  return run_pair_tasks(index, wanted, width,
                        [&](const PairTask& task, std::size_t worker, TripleMoments& out) {
                          kernels.get(worker, index, grid).run(task, out);
                        });
}

}  // namespace hombound
