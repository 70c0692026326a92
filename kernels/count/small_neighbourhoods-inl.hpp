// The neighbourhood pass for vertices whose rows fit a vector lane. Vertices of one degree come
// together, so the loops over a neighbourhood are predicted, and the others are joined into one.
// Highway includes this file once a target.
#if defined(HOMBOUND_SMALL_NEIGHBOURHOODS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef HOMBOUND_SMALL_NEIGHBOURHOODS_INL
#undef HOMBOUND_SMALL_NEIGHBOURHOODS_INL
#else
#define HOMBOUND_SMALL_NEIGHBOURHOODS_INL
#endif

#include "kernels/count/link_cliques-inl.hpp"
#include "kernels/count/passes.hpp"
#include "kernels/graph/short_lists.hpp"

HWY_BEFORE_NAMESPACE();
namespace hombound::HWY_NAMESPACE {

class SmallNeighbourhoods {
 public:
  using Row = std::uint32_t;
  static constexpr std::uint32_t kMaxDegree = 32;

  SmallNeighbourhoods(const Oriented& graph, std::uint32_t* on_arc, VectorTarget target)
      : graph_(graph),
        csr_(graph.csr),
        on_arc_(on_arc),
        rows_(csr_.vertex_count()),
        ends_(std::size_t{kMaxDegree} * csr_.max_degree + kJoinStride),
        bits_(ends_.size()),
        five_cliques_(target) {}

  void visit(Vertex begin, Vertex end, Sums& sums) {
    while (begin < end) {
      const Vertex stop = std::min(end, begin + kRunArcs / csr_.degree(end - 1));
      locate_lists(csr_.offsets[begin], csr_.offsets[stop]);
      for (Vertex u = begin; u < stop; ++u) count(u, csr_.offsets[u] - csr_.offsets[begin], sums);
      flush(sums);
      begin = stop;
    }
  }

 private:
  using Rows = hn::CappedTag<Row, kJoinStride>;
  using Vector = hn::Vec<Rows>;
  static constexpr std::size_t kLanes = hn::MaxLanes(Rows());
  // Few enough for the lists to stay in the cache, and for each lane's totals to fit 32 bits.
  static constexpr Arc kRunArcs = 512;
  static_assert(std::uint64_t{kRunArcs} * kMaxDegree * kMaxDegree * kMaxSparseDegree <= 1UL << 32);

  // A lower neighbour's list is short and is read whole; a higher one's is read from after u.
  void locate_lists(Arc first, Arc last) {
    const Vertex* targets = csr_.targets.data();
    const Arc* offsets = csr_.offsets.data();
    const Arc* mirror = graph_.mirror.data() + first;
    for (Arc i = 0; i < last - first; ++i) {
      const Vertex middle = targets[first + i];
      const Arc lower = -static_cast<Arc>(mirror[i] < first + i);
      starts_[i] = (offsets[middle] & lower) | ((mirror[i] + 1) & ~lower);
      sizes_[i] = offsets[middle + 1] - starts_[i];
      degrees_[i] = offsets[middle + 1] - offsets[middle];
    }
    for (Arc i = 0; i < last - first; ++i) {
      touch(targets + starts_[i]);
      touch(targets + starts_[i] + kJoinStride - 1);
    }
  }

  void count(Vertex u, Arc place, Sums& sums) {
    const std::uint32_t degree = csr_.degree(u);
    if (degree < 2) return;
    const Vertex* targets = csr_.targets.data();
    Vertex* const ends = ends_.data();
    Row* const bits = bits_.data();
    Row* const rows = rows_.data();
    std::size_t wedges = 0;
    for (std::uint32_t i = 0; i < degree; ++i) {
      const std::size_t size = sizes_[place + i];
      join_list(targets + starts_[place + i], size, Row{1} << i, ends + wedges, bits + wedges);
      wedges += size;
    }
    // Past the last wedge are any vertices, with no bit.
    std::fill_n(bits + wedges, kJoinStride, 0);
    for_each_wedge(wedges, [rows](Vertex v, Row& bit) { rows[v] |= bit; });
    const Vertex* neighbours = targets + csr_.offsets[u];
    for (std::uint32_t i = 0; i < degree; ++i) adjacent_[i] = rows[neighbours[i]];
    // An end that is listed twice has an empty row the second time.
    for_each_wedge(wedges, [rows](Vertex v, Row& row) { row = std::exchange(rows[v], 0); });
    const std::size_t pairs = keep_pairs(u, wedges);
    std::uint32_t* const on_arc = on_arc_ + csr_.offsets[u];
    complete_rows(degree, on_arc);
    sum_triangles(degree, on_arc, &degrees_[place]);
    sum_pairs(degree, pairs);
    sum_five_cliques(graph_.lower_count(u), degree, sums);
  }

  // In whole groups, with the ends loaded first for the reason given at in_fours().
  template <class Visit>
  HWY_INLINE void for_each_wedge(std::size_t wedges, Visit visit) {
    constexpr std::size_t kGroup = 8;
    const Vertex* ends = ends_.data();
    Row* const bits = bits_.data();
    for (std::size_t first = 0; first < wedges; first += kGroup) {
      std::array<Vertex, kGroup> group;
      for (std::size_t k = 0; k < kGroup; ++k) group[k] = scalar(ends[first + k]);
      for (std::size_t k = 0; k < kGroup; ++k) visit(group[k], bits[first + k]);
    }
  }

  // Moves the rows of the ends above u that have three bits or more to the front of bits_.
  HWY_INLINE std::size_t keep_pairs(Vertex u, std::size_t wedges) {
    const Ids d;
    const auto one = hn::Set(d, 1);
    std::size_t pairs = 0;
    for (std::size_t k = 0; k < wedges; k += kIdLanes) {
      const auto row = hn::Load(d, &bits_[k]);
      const auto second = row & (row - one);
      const auto keep = hn::AndNot((second & (second - one)) == hn::Zero(d),
                                   hn::Load(d, &ends_[k]) > hn::Set(d, u));
      pairs += store_kept(row, mask_bits(d, keep), &bits_[pairs]);
    }
    return pairs;
  }

  // The row of a lower neighbour lacks the higher ones, whose own rows have it.
  void complete_rows(std::uint32_t degree, std::uint32_t* on_arc) {
    const Rows d;
    for (std::uint32_t lane = 0; lane < degree; lane += kLanes) {
      const auto live = hn::FirstN(d, degree - lane);
      const Vector own = hn::Set(d, 1) << hn::Iota(d, lane);
      Vector row = hn::IfThenElseZero(live, hn::LoadU(d, &adjacent_[lane]));
      for (std::uint32_t j = 0; j < degree; ++j) {
        row |= hn::IfThenElseZero(hn::TestBit(hn::Set(d, adjacent_[j]), own), hn::Set(d, 1U << j));
      }
      hn::StoreU(row, d, &adjacent_[lane]);
    }
    for (std::uint32_t i = 0; i < degree; ++i) {
      on_arc[i] = static_cast<std::uint32_t>(__builtin_popcount(adjacent_[i]));
    }
  }

  void sum_triangles(std::uint32_t degree, const std::uint32_t* on_arc,
                     const std::uint32_t* degrees) {
    const Rows d;
    for (std::uint32_t lane = 0; lane < degree; lane += kLanes) {
      const Vector row = hn::LoadU(d, &adjacent_[lane]);
      Vector cliques = hn::Zero(d);
      Vector squares = hn::Zero(d);
      Vector far_triangles = hn::Zero(d);
      Vector far_degrees = hn::Zero(d);
      for (std::uint32_t j = 0; j < degree; ++j) {
        const auto closes = hn::TestBit(row, hn::Set(d, 1U << j));
        const Vector fourth =
            hn::IfThenElseZero(closes, hn::PopulationCount(row & hn::Set(d, adjacent_[j])));
        cliques += fourth;
        squares += square(fourth);
        far_triangles += hn::IfThenElseZero(closes, hn::Set(d, on_arc[j]));
        far_degrees += hn::IfThenElseZero(closes, hn::Set(d, degrees[j]));
      }
      const Vector triangles = hn::PopulationCount(row);
      add(kK4, cliques);
      add(kClawuK1c, cliques * hn::Set(d, degree));
      add(kP3u2K1c, cliques * triangles);
      add(kK5MinusEdge, squares);
      add(kFan3, far_triangles * triangles);
      add(kKite, far_degrees * triangles);
    }
  }

  // The first `pairs` of bits_ are the common neighbours of u and one later vertex each.
  void sum_pairs(std::uint32_t degree, std::size_t pairs) {
    const Rows d;
    for (std::size_t lane = 0; lane < pairs; lane += kLanes) {
      const Vector row = hn::IfThenElseZero(hn::FirstN(d, std::min(kLanes, pairs - lane)),
                                            hn::LoadU(d, &bits_[lane]));
      Vector arcs = hn::Zero(d);
      Vector squares = hn::Zero(d);
      for (std::uint32_t j = 0; j < degree; ++j) {
        const Vector inner =
            hn::IfThenElseZero(hn::TestBit(row, hn::Set(d, 1U << j)),
                               hn::PopulationCount(row & hn::Set(d, adjacent_[j])));
        arcs += inner;
        squares += square(inner);
      }
      const Vector common = hn::PopulationCount(row);
      const Vector thirds = common - hn::Set(d, 2);
      add(kCommonTriples, (square(common) - common) * thirds);
      add(kCommonTriplesWithEdge, arcs * thirds);
      add(kWheels, hn::ShiftRight<1>(squares - arcs));
    }
  }

  void sum_five_cliques(std::uint32_t lower, std::uint32_t degree, Sums& sums) {
    const Rows d;
    const Vector higher = hn::Set(d, static_cast<Row>(~Word{0} << lower));
    std::size_t candidates = 0;
    for (std::uint32_t lane = 0; lane < degree; lane += kLanes) {
      const Vector own = hn::Set(d, 1) << hn::Iota(d, lane);
      const Vector size = hn::PopulationCount(hn::LoadU(d, &adjacent_[lane]) & higher);
      candidates += hn::CountTrue(d, hn::And(hn::TestBit(higher, own), size > hn::Set(d, 2)));
    }
    if (candidates < 4) return;
    std::array<Word, kMaxDegree> link;
    for (std::uint32_t i = lower; i < degree; ++i) link[i - lower] = adjacent_[i] >> lower;
    sums[kK5] += five_cliques_.count({link.data(), 1}, degree - lower);
  }

  // Of values below 256. Sixteen-bit products take half the work.
  static HWY_INLINE Vector square(Vector small) {
#if HWY_TARGET == HWY_SCALAR
    return small * small;
#else
    const auto halves = hn::BitCast(hn::Repartition<std::uint16_t, Rows>(), small);
    return hn::BitCast(Rows(), halves * halves);
#endif
  }

  HWY_INLINE void add(Sum sum, Vector terms) {
    Row* total = totals_[sum].data();
    hn::Store(hn::Load(Rows(), total) + terms, Rows(), total);
  }

  void flush(Sums& sums) {
    for (const Sum sum : {kKite, kFan3, kK4, kClawuK1c, kP3u2K1c, kK5MinusEdge, kCommonTriples,
                          kCommonTriplesWithEdge, kWheels}) {
      std::uint64_t total = 0;
      for (Row& lane : totals_[sum]) total += std::exchange(lane, 0);
      sums[sum] += total;
    }
  }

  alignas(64) std::array<std::array<Row, kLanes>, kSumCount> totals_{};
  alignas(64) std::array<Row, kMaxDegree> adjacent_{};  // the graph among the neighbours
  // For each arc of a run of vertices: the part of its target's list to read, and that degree.
  std::array<Arc, kRunArcs> starts_{};
  std::array<std::uint32_t, kRunArcs> sizes_{};
  std::array<std::uint32_t, kRunArcs> degrees_{};
  const Oriented& graph_;
  const Csr& csr_;
  std::uint32_t* on_arc_;
  Buffer<Row> rows_;  // all zero between vertices
  Buffer<Vertex> ends_;
  Buffer<Row> bits_;
  FiveCliqueCounter five_cliques_;
};

}  // namespace hombound::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
