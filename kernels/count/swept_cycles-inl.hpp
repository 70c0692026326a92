// The sums of cycles.cpp for a batch of swept tops, in two sweeps. The first sets each row to
// walks(b), by adding up the words of b's neighbours. The second adds up the rows of each vertex's
// lower neighbours. Highway includes this file once a target.
#if defined(HOMBOUND_SWEPT_CYCLES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef HOMBOUND_SWEPT_CYCLES_INL
#undef HOMBOUND_SWEPT_CYCLES_INL
#else
#define HOMBOUND_SWEPT_CYCLES_INL
#endif

#include "kernels/count/cycle_middles.hpp"
#include "kernels/count/swept_rows-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace hombound::HWY_NAMESPACE {

// The sum of the lanes' products.
template <class Left, class Right>
HWY_INLINE Count dot_rows(const TopRow<Left>& left, const TopRow<Right>& right) {
  std::conditional_t<sizeof(Left) == 1, std::int32_t, Count> sum = 0;
  using Product = std::conditional_t<sizeof(Left) == 1, std::int32_t, std::uint64_t>;
  for (std::size_t lane = 0; lane < kSweptTops; ++lane) sum += Product{left[lane]} * right[lane];
  return static_cast<Count>(sum);
}

// Also takes what a 4-cycle gets from its end: the degree, and the triangles on the two edges.
template <class T>
HWY_INLINE void count_walks_to(const SweptRows& rows, const CycleRequest& request, Vertex end,
                               TopRow<T>& walks, Sums& sums) {
  const Csr& csr = rows.graph.csr;
  const Vertex* targets = csr.targets.data();
  const Arc first = csr.offsets[end];
  const Arc last = csr.offsets[end + 1];
  clear_row(walks);
  const auto word_of = [&, tops = rows.tops_above(end)](Arc arc) HWY_ATTR {
    __builtin_prefetch(&rows.as_lower(targets[arc + kSweepAhead]));
    return rows.as_lower(targets[arc]) & tops;
  };
  tally_lanes(first, last, word_of, walks);
  const Word on_cycles = lanes_above(walks, 1);
  if (on_cycles == 0) return;
  std::uint64_t all_walks = 0;
  for (const T count : walks) all_walks += count;
  const Count ordered_pairs = dot_rows(walks, walks) - all_walks;
  sums[kFourCycles] += ordered_pairs / 2;
  sums[kFourCycleDegrees] += ordered_pairs * (last - first);
  if (request.on_arc == nullptr) return;
  Count triangles = 0;
  for (Arc arc = first; arc < last; ++arc) {
    Word rest = request.on_arc[arc] != 0 ? rows.as_lower(targets[arc]) & on_cycles : 0;
    std::uint64_t others = 0;
    for (; rest != 0; rest &= rest - 1) others += walks[lowest_bit(rest)] - 1U;
    triangles += Count{others} * request.on_arc[arc];
  }
  sums[kFourCycleTriangles] += triangles;
}

// The sum of the narrow rows below `limit`, for fewer than kWideRowDegree arcs. It goes over all
// the arcs, since vertices of one degree come together and so the loop is predicted.
HWY_INLINE TopRow<std::int16_t> sum_narrow_rows(const SweptRows& rows, Arc first, Arc last,
                                                Vertex limit, std::uint32_t& all_leaves) {
  const hn::ScalableTag<std::int16_t> d;
  constexpr std::size_t kStep = hn::MaxLanes(d);
  hn::Vec<decltype(d)> parts[kSweptTops / kStep];  // NOLINT(*-c-arrays): for the alignment
  for (auto& part : parts) part = hn::Zero(d);
  const Vertex* targets = rows.graph.csr.targets.data();
  std::uint32_t leaves = 0;
  for (std::size_t arc = first; arc < last; ++arc) {
    __builtin_prefetch(&rows.narrow_or_zero(targets[arc + kSweepAhead], limit));
    const NarrowRow& row = rows.narrow_or_zero(targets[arc], limit);
    for (std::size_t i = 0; i < std::size(parts); ++i) {
      parts[i] +=
          hn::PromoteTo(d, hn::Load(hn::Rebind<std::uint8_t, decltype(d)>(), &row[i * kStep]));
    }
    leaves += static_cast<std::uint32_t>(targets[arc] < rows.first_kept);
  }
  all_leaves += leaves;
  TopRow<std::int16_t> sum;
  for (std::size_t i = 0; i < std::size(parts); ++i) hn::Store(parts[i], d, &sum[i * kStep]);
  return sum;
}

// The rows of the lower neighbours that are no leaves.
HWY_INLINE auto sum_lower_rows(SweptRows& rows, Vertex v, const NarrowRow& /*own*/,
                               std::uint32_t& leaves) {
  return sum_narrow_rows(rows, rows.graph.csr.offsets[v], rows.graph.csr.offsets[v + 1], v, leaves);
}

HWY_INLINE auto sum_lower_rows(SweptRows& rows, Vertex v, const WideRow& /*own*/,
                               std::uint32_t& leaves) {
  const Vertex* targets = rows.graph.csr.targets.data();
  WideRow sum{};
  Arc first = rows.graph.csr.offsets[v];
  Arc last = rows.graph.split[v];
  for (; last > first && targets[last - 1] >= rows.first_wide; --last) {
    sum.add(rows.wide(targets[last - 1]));
  }
  while (first < last) {
    const Arc stop = first + std::min(kWideRowDegree - 1, last - first);
    sum.add(sum_narrow_rows(rows, std::exchange(first, stop), stop, rows.first_wide, leaves));
  }
  return sum;
}

// The 5-cycles through an edge down from v, and the sums of cycle_middles.hpp with v as the middle.
template <class T>
HWY_INLINE void sum_walks_around(SweptRows& rows, const CycleRequest& request, Vertex v,
                                 const TopRow<T>& walks, Sums& sums) {
  const Oriented& graph = rows.graph;
  std::uint32_t leaves = 0;
  const auto below = sum_lower_rows(rows, v, walks, leaves);
  sums[kCycle5] += 10 * dot_rows(walks, below);
  for (Word rest = rows.as_lower(v); rest != 0; rest &= rest - 1) {
    const std::size_t lane = lowest_bit(rest);
    const Vertex top = rows.first_top + static_cast<Vertex>(lane);
    sums[kCycle5] += Count{10} * walks[lane] * leaves + folded_five_cycles(graph, top, walks[lane]);
    std::uint64_t cycles = static_cast<std::uint64_t>(below[lane]) + leaves - graph.lower_count(v);
    Arc arc = graph.split[v];
    for (; graph.csr.targets[arc] != top; ++arc) {
      cycles += rows.count(graph.csr.targets[arc], lane) - 1;
    }
    sums[kFourCycleDegrees] +=
        Count{cycles} * (2 * std::uint64_t{graph.csr.degree(v)} + graph.csr.degree(top));
    if (request.on_arc != nullptr) sums[kFourCycleTriangles] += Count{cycles} * request.on_arc[arc];
  }
}

}  // namespace hombound::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
