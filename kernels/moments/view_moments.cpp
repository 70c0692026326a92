// A term is 2 to the power of a weighted sum of logarithms, for sixteen grid points at once. The
// terms are taken relative to a ceiling on them all, and one that is too small for that is raised.
//
// Two sets share at most min(s, t) of the vertices that fall on one bit of a sketch, where they
// have s and t there. So c(x,y) is the number of bits that both sketches have, and then the lesser
// of their collisions. That takes a fixed time for each edge, and finds no triangle.
#include "kernels/moments/view_moments.hpp"

#include <cfloat>

#include "kernels/base/dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/moments/view_moments.cpp"
#include <hwy/foreach_target.h>

#include "hombound/levels.hpp"
#include "kernels/moments/lanes-inl.hpp"
#include "kernels/moments/log_exp-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace hombound::HWY_NAMESPACE {
namespace {

constexpr std::size_t kWidth = 16;
using Floats = LanesOf<float, kWidth>;
constexpr float kFloor = -120;
// So many terms are added in single precision, and their sums in double.
constexpr std::size_t kBatch = 64;

// The sums of the points with one number of exponents.
template <std::size_t kFactors>
class GridSums {
 public:
  using Logs = std::array<float, kFactors>;

  GridSums(std::span<const Exponents> grid, const Logs& largest) : largest_(largest) {
    for (std::size_t i = 0; i < grid.size(); ++i) {
      if (grid[i].size() != kFactors) continue;
      const std::size_t lane = results_.size() % kWidth;
      if (lane == 0) rows_.push_back({});
      for (std::size_t k = 0; k < kFactors; ++k)
        rows_.back()[k][lane] = static_cast<float>(grid[i][k]);
      results_.push_back(i);
    }
  }

  // The terms of one block of lists.
  class Block {
   public:
    explicit Block(const GridSums& sums) : sums_(sums), totals_(sums.rows_.size() * kWidth) {}

    HWY_INLINE void add(const Logs& logs) {
      for (std::size_t k = 0; k < kFactors; ++k) batch_[size_][k] = logs[k] - sums_.largest_[k];
      if (++size_ == kBatch) flush();
    }
    std::vector<double> finish() {
      flush();
      return std::move(totals_);
    }

   private:
    void flush() {
      const Floats::Tag d;
      for (std::size_t row = 0; row < sums_.rows_.size(); ++row) {
        Floats::Array totals;
        for (std::size_t lane = 0; lane < kWidth; lane += Floats::kStep) {
          auto total = hn::Zero(d);
          for (std::size_t i = 0; i < size_; ++i) {
            auto log = hn::LoadU(d, &sums_.rows_[row][0][lane]) * hn::Set(d, batch_[i][0]);
#pragma GCC unroll 4
            for (std::size_t k = 1; k < kFactors; ++k) {
              log += hn::LoadU(d, &sums_.rows_[row][k][lane]) * hn::Set(d, batch_[i][k]);
            }
            total += binary_exp(d, hn::Max(log, hn::Set(d, kFloor)));
          }
          hn::StoreU(total, d, &totals[lane]);
        }
        for (std::size_t lane = 0; lane < kWidth; ++lane)
          totals_[row * kWidth + lane] += totals[lane];
      }
      size_ = 0;
    }

    const GridSums& sums_;
    std::vector<double> totals_;
    std::array<Logs, kBatch> batch_;
    std::size_t size_ = 0;
  };

  void write(std::span<const std::vector<double>> blocks, std::span<const Exponents> grid,
             std::size_t terms, std::span<LogValue> results) const {
    for (std::size_t i = 0; i < results_.size(); ++i) {
      double sum = 0;
      for (const std::vector<double>& totals : blocks) sum += totals[i];
      double ceiling = 0;
      for (std::size_t k = 0; k < kFactors; ++k) ceiling += grid[results_[i]][k] * largest_[k];
      // A factor's logarithm, its shift, its exponent, their product and the sum of the products
      // are each rounded by at most half an epsilon of the ceiling.
      const LogValue value = {
          std::log(sum) + ceiling * std::numbers::ln2,
          (ceiling * (kFactors + 4) / 2 * std::numbers::ln2 + kBatch / 2.0 + 8) * FLT_EPSILON +
              static_cast<double>(terms) * DBL_EPSILON};
      // A term that is not 0 is at least 1.
      results[results_[i]] = value.upper() < 0 ? LogValue() : value;
    }
  }

 private:
  Logs largest_;
  std::vector<std::array<Floats::Array, kFactors>> rows_;
  std::vector<std::size_t> results_;
};

void sum_list_moments(const List& list, const Vertex* targets, const Neighbourhoods& around,
                      GridSums<3>::Block& vertices, GridSums<5>::Block& edges) {
  const std::size_t words = around.words;
  const float* logs = around.logs.data();
  const std::uint64_t* own = around.sketches.data() + list.owner * words;
  std::uint32_t collided = around.sizes[list.owner].collided;
  std::array<std::uint64_t, kMaxSketchWords> of_fewer;
  if (list.size() < around.sizes[list.owner].within) {
    of_fewer.fill(0);
    own = of_fewer.data();
    collided = 0;
    for (Arc arc = list.begin; arc < list.end; ++arc) {
      collided += add_to_sketch(of_fewer.data(), words, targets[arc]) ? 1 : 0;
    }
  }
  const float log_size = logs[list.size()];
  const float log_whole = logs[around.sizes[list.owner].whole];
  std::uint64_t all_common = 0;
  for (Arc arc = list.begin; arc < list.end; ++arc) {
    const Neighbourhoods::Sizes& other = around.sizes[targets[arc]];
    const std::uint64_t* sketch = around.sketches.data() + targets[arc] * words;
    std::uint32_t common = std::min(collided, other.collided);
    for (std::size_t i = 0; i < words; ++i) common += std::popcount(own[i] & sketch[i]);
    // Each end is a neighbour of the other, and not of itself.
    common = std::min(common, std::min(list.size(), other.within) - 1);
    all_common += common;
    edges.add({logs[common], log_size, logs[other.within], log_whole, logs[other.whole]});
  }
  vertices.add({all_common < around.logs.size() ? logs[all_common]
                                                : static_cast<float>(std::log2(all_common)),
                log_size, log_whole});
}

}  // namespace

std::vector<LogValue> sum_view(const Lists& view, const Neighbourhoods& around,
                               std::span<const Exponents> grid) {
  std::vector<LogValue> results(grid.size());
  if (view.arc_count() == 0) return results;
  std::uint32_t most_within = 0;
  std::uint32_t most_whole = 0;
  for (Vertex v = 0; v < view.vertex_bound(); ++v) {
    most_within = std::max(most_within, around.sizes[v].within);
    most_whole = std::max(most_whole, around.sizes[v].whole);
  }
  const float size = around.logs[view.longest()];
  const float whole = around.logs[most_whole];
  const GridSums<3> vertices(grid, {2 * size, size, whole});
  const GridSums<5> edges(grid, {size, size, around.logs[most_within], whole, whole});
  std::vector<std::vector<double>> vertex_totals(view.block_count());
  std::vector<std::vector<double>> edge_totals(view.block_count());
  view.for_each_block([&](std::size_t block, std::size_t first, std::size_t last) {
    GridSums<3>::Block vertex_block(vertices);
    GridSums<5>::Block edge_block(edges);
    for (const List& list : view.all().subspan(first, last - first)) {
      sum_list_moments(list, view.targets(), around, vertex_block, edge_block);
    }
    vertex_totals[block] = vertex_block.finish();
    edge_totals[block] = edge_block.finish();
  });
  vertices.write(vertex_totals, grid, view.all().size(), results);
  edges.write(edge_totals, grid, view.arc_count(), results);
  return results;
}

}  // namespace hombound::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hombound {

Neighbourhoods::Neighbourhoods(const Csr& ranked, std::uint32_t sketch_words)
    : csr(ranked),
      words(sketch_words),
      sketches(ranked.vertex_count() * words),
      sizes(ranked.vertex_count()),
      logs(ranked.max_degree + 1) {
  // Finite, so that 0 to the power 0 is 1.
  logs[0] = -1e9;
  for (std::size_t i = 1; i < logs.size(); ++i) logs[i] = static_cast<float>(std::log2(i));
}

void Neighbourhoods::grow_to(Vertex end) {
  parallel_ranges(end, 1024, [&](std::size_t first, std::size_t last) {
    for (std::size_t v = first; v < last; ++v) {
      const std::span<const Vertex> list = csr.neighbours(static_cast<Vertex>(v));
      Sizes size = sizes[v];
      for (; size.within < list.size() && list[size.within] < end; ++size.within) {
        size.collided +=
            add_to_sketch(sketches.data() + v * words, words, list[size.within]) ? 1 : 0;
      }
      size.whole = static_cast<std::uint32_t>(list.size());
      sizes[v] = size;
    }
  });
}

std::vector<LogValue> view_moments(const Lists& view, const Neighbourhoods& neighbourhoods,
                                   std::span<const Exponents> grid, VectorTarget target) {
  return HOMBOUND_DISPATCH(target, sum_view)(view, neighbourhoods, grid);
}

}  // namespace hombound
#endif
