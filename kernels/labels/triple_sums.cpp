#include "kernels/labels/triple_sums.hpp"

#include <cmath>
#include <numeric>
#include <stdexcept>

#include "kernels/base/parallel.hpp"
#include "kernels/moments/powers.hpp"

namespace hombound {

void require_grid(std::span<const Exponents> grid, std::initializer_list<std::size_t> lengths,
                  const char* message) {
  for (const Exponents& point : grid) {
    require_exponents(point, kMaxTriangleExponentSum);
    // Bases and numbers of terms are small enough for this to keep a sum within a double's range.
    if (std::accumulate(point.begin(), point.end(), 0.0) > kMaxTriangleExponentSum ||
        std::find(lengths.begin(), lengths.end(), point.size()) == lengths.end()) {
      throw std::invalid_argument(message);
    }
  }
}

template <std::size_t kLength>
GridSum<kLength>::GridSum(std::span<const Exponents> grid) : grid_(grid) {
  for (std::size_t place = 0; place < grid.size(); ++place) {
    if (grid[place].size() == kLength) places_.push_back(place);
  }
  sums_.resize(places_.size());
}

template <std::size_t kLength>
void GridSum<kLength>::flush() {
  if (repeats_ == 0) return;
  std::array<const double*, kLength> rows{};
  for (std::size_t i = 0; i < kLength; ++i) rows[i] = powers(i, waiting_[i]);
  const auto repeats = static_cast<double>(std::exchange(repeats_, 0));
  double* __restrict sums = sums_.data();
  for (std::size_t point = 0, points = sums_.size(); point < points; ++point) {
    double product = repeats;
    for (std::size_t i = 0; i < kLength; ++i) product *= rows[i][point];
    sums[point] += product;
  }
  ++terms_;
}

template <std::size_t kLength>
void GridSum<kLength>::finish(double* row) {
  flush();
  // A term has a power, worth two roundings, and a product for each base.
  const auto roundings = static_cast<double>(terms_ + 3 * kLength);
  for (std::size_t point = 0; point < sums_.size(); ++point) {
    row[places_[point]] = log_of_sum(std::exchange(sums_[point], 0), roundings).upper();
  }
  terms_ = 0;
}

template <std::size_t kLength>
std::vector<double> GridSum<kLength>::take_powers(std::size_t position, std::uint32_t base) const {
  std::vector<double> row;
  row.reserve(places_.size());
  for (const std::size_t place : places_) row.push_back(std::pow(base, grid_[place][position]));
  return row;
}

template class GridSum<1>;
template class GridSum<2>;
template class GridSum<3>;
template class GridSum<6>;

VertexRange PairTask::thirds(const LabelIndex& index) const {
  if (wanted.empty() || wants_any_label()) return index.vertices(kAnyLabel);
  const auto start = [&](std::size_t label) {
    return static_cast<Vertex>(index.first_vertex[std::min(label, index.names.size())]);
  };
  return {start(wanted.front().c), start(std::size_t{wanted.back().c} + 1)};
}

TripleMoments run_pair_tasks(
    const LabelIndex& index, WantedTriples wanted, std::size_t width,
    const std::function<void(const PairTask&, std::size_t, TripleMoments&)>& body) {
  std::vector<PairTask> tasks;
  if (!wanted) {
    for (const auto& [a, b] : index.pairs) tasks.push_back({a, b, {}});
  } else if (!std::is_sorted(wanted->begin(), wanted->end())) {
    throw std::invalid_argument("the wanted triples must be sorted");
  } else {
    for (auto begin = wanted->begin(); begin != wanted->end();) {
      const auto end =
          std::upper_bound(begin, wanted->end(), LabelTriple{begin->a, begin->b, kAnyLabel});
      tasks.push_back({begin->a, begin->b, {begin, end}});
      begin = end;
    }
  }
  std::vector<TripleMoments> parts(tasks.size(), {.width = width});
  parallel_tasks(tasks.size(), [&](std::size_t task, std::size_t worker) {
    body(tasks[task], worker, parts[task]);
  });
  TripleMoments all{.width = width};
  for (const TripleMoments& part : parts) {
    all.triples.insert(all.triples.end(), part.triples.begin(), part.triples.end());
  }
  all.values.reserve(all.triples.size() * width);
  for (TripleMoments& part : parts) {
    all.values.insert(all.values.end(), part.values.begin(), part.values.end());
    part = {};
  }
  return all;
}

}  // namespace hombound
