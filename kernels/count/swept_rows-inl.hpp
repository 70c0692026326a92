// What a batch of swept tops knows of each vertex: which tops it is adjacent to, as a word, and a
// count for each top, as a row. Highway includes this file once a target.
#if defined(HOMBOUND_SWEPT_ROWS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef HOMBOUND_SWEPT_ROWS_INL
#undef HOMBOUND_SWEPT_ROWS_INL
#else
#define HOMBOUND_SWEPT_ROWS_INL
#endif

#include <boost/range/irange.hpp>

#include "kernels/count/swept_tops.hpp"
#include "kernels/graph/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace hombound::HWY_NAMESPACE {

template <class T>
struct alignas(64) TopRow : std::array<T, kSweptTops> {
  template <class Other>
  HWY_INLINE void add(const TopRow<Other>& other) {
    for (std::size_t lane = 0; lane < kSweptTops; ++lane) (*this)[lane] += other[lane];
  }
};
using NarrowRow = TopRow<std::uint8_t>;
using WideRow = TopRow<std::uint32_t>;

// No count exceeds its vertex's degree. Below this one, counts fit a signed byte, and a sum of them
// over a list fits 15 bits.
inline constexpr std::uint32_t kWideRowDegree = 128;
// So many arcs ahead, a fetch from memory arrives in time. The lists' padding allows no more.
inline constexpr Arc kSweepAhead = kBufferPadding / sizeof(Vertex);

// Adds 1 in each lane of each word_of(arc), for fewer than kWideRowDegree arcs.
template <class WordOf>
HWY_INLINE void tally_lanes(Arc first, Arc last, WordOf word_of, NarrowRow& row) {
#if HOMBOUND_VECTORS
  const hn::ScalableTag<std::uint8_t> d;
  constexpr std::size_t kStep = hn::MaxLanes(d);
  hn::Vec<decltype(d)> parts[kSweptTops / kStep];  // NOLINT(*-c-arrays): for the alignment
  for (std::size_t i = 0; i < std::size(parts); ++i) parts[i] = hn::Load(d, &row[i * kStep]);
  for (Arc arc = first; arc < last; ++arc) {
    const Word lanes = word_of(arc);
    const auto* bytes = reinterpret_cast<const std::uint8_t*>(&lanes);
    for (std::size_t i = 0; i < std::size(parts); ++i) {
      parts[i] = parts[i] - hn::VecFromMask(d, hn::LoadMaskBits(d, bytes + i * kStep / 8));
    }
  }
  for (std::size_t i = 0; i < std::size(parts); ++i) hn::Store(parts[i], d, &row[i * kStep]);
#else
  for (Arc arc = first; arc < last; ++arc) {
    for (Word rest = word_of(arc); rest != 0; rest &= rest - 1) ++row[lowest_bit(rest)];
  }
#endif
}

template <class WordOf>
HWY_INLINE void tally_lanes(Arc first, Arc last, WordOf word_of, WideRow& row) {
  while (first < last) {
    const Arc stop = first + std::min(kWideRowDegree - 1, last - first);
    NarrowRow part{};
    tally_lanes(std::exchange(first, stop), stop, word_of, part);
    row.add(part);
  }
}

// Plain assignment would become a string instruction, which takes longer to start.
template <class T>
HWY_INLINE void clear_row(TopRow<T>& row) {
  const hn::ScalableTag<T> d;
  for (std::size_t lane = 0; lane < kSweptTops; lane += hn::Lanes(d))
    hn::Store(hn::Zero(d), d, &row[lane]);
}

template <class T>
HWY_INLINE Word lanes_above(const TopRow<T>& row, std::uint8_t limit) {
  Word lanes = 0;
#if HOMBOUND_VECTORS
  if constexpr (sizeof(T) == 1) {
    const hn::ScalableTag<std::int8_t> d;
    for (std::size_t lane = 0; lane < kSweptTops; lane += hn::Lanes(d)) {
      const auto counts = hn::Load(d, reinterpret_cast<const std::int8_t*>(&row[lane]));
      Word part = 0;
      hn::StoreMaskBits(d, counts > hn::Set(d, limit), reinterpret_cast<std::uint8_t*>(&part));
      lanes |= part << lane;
    }
    return lanes;
  }
#endif
  for (std::size_t lane = 0; lane < kSweptTops; ++lane) lanes |= Word{row[lane] > limit} << lane;
  return lanes;
}

// A leaf is the middle of no walk, and as an end it has its neighbour's word for a row. So all
// leaves share slot 0, which stays zero.
class SweptRows {
 public:
  SweptRows(const Oriented& oriented, Vertex first_swept)
      : graph(oriented),
        first_kept(first_of_degree(2, first_swept)),
        first_wide(first_of_degree(kWideRowDegree, first_swept)),
        lower_words_(slot(graph.csr.vertex_count())),
        higher_words_(graph.csr.vertex_count() - first_swept),
        narrow_(slot(first_wide)),
        wide_(graph.csr.vertex_count() - first_wide) {}

  void start_batch(Vertex begin, Vertex end) {
    first_top = begin;
    end_top = end;
    // A part of the words stays in the second-level cache while all the tops write to it.
    constexpr std::size_t kPart = 32768;
    parallel_ranges(graph.csr.vertex_count() - first_kept, kPart,
                    [&](std::size_t first, std::size_t last) {
                      mark_neighbours(first_kept + first, first_kept + last);
                    });
    for (Vertex v = first_top; v < graph.csr.vertex_count(); ++v) {
      higher_words_[v - first_top] = lower_words_[slot(v)] & ~tops_above(v);
      lower_words_[slot(v)] &= tops_above(v);
    }
  }

  [[nodiscard]] HWY_INLINE std::size_t slot(Vertex v) const {
    return (v + 1 - first_kept) & -static_cast<Vertex>(v >= first_kept);
  }
  [[nodiscard]] HWY_INLINE Word tops_above(Vertex v) const {
    return v < first_top ? ~Word{0} : v >= end_top ? 0 : ~Word{1} << (v - first_top);
  }
  // The adjacent tops of which v is a lower neighbour.
  [[nodiscard]] HWY_INLINE const Word& as_lower(Vertex v) const { return lower_words_[slot(v)]; }
  // Those of which it is a higher one, for v from first_top.
  [[nodiscard]] HWY_INLINE Word as_higher(Vertex v) const { return higher_words_[v - first_top]; }

  [[nodiscard]] HWY_INLINE NarrowRow& narrow(Vertex v) { return narrow_[slot(v)]; }
  [[nodiscard]] HWY_INLINE WideRow& wide(Vertex v) { return wide_[v - first_wide]; }
  [[nodiscard]] HWY_INLINE const NarrowRow& narrow_or_zero(Vertex v, Vertex limit) const {
    return narrow_[slot(v) & -static_cast<std::size_t>(v < limit)];
  }
  [[nodiscard]] HWY_INLINE std::uint32_t count(Vertex v, std::size_t lane) const {
    return v < first_wide ? narrow_[slot(v)][lane] : wide_[v - first_wide][lane];
  }

  // Calls visit(v, row) for the vertices of the range that have a row and are below a top.
  template <class Visit>
  HWY_INLINE void for_each_row(Vertex begin, Vertex end, Visit visit) {
    for (Vertex v = std::max(begin, first_kept); v < std::min(end, first_wide); ++v) {
      visit(v, narrow(v));
    }
    for (Vertex v = std::max(begin, first_wide); v < std::min(end, end_top); ++v) visit(v, wide(v));
  }

  const Oriented& graph;
  const Vertex first_kept;
  const Vertex first_wide;
  Vertex first_top = 0;
  Vertex end_top = 0;

 private:
  [[nodiscard]] Vertex first_of_degree(std::uint32_t degree, Vertex latest) const {
    const auto vertices = boost::irange(latest);
    const auto below = [&](Vertex v) { return graph.csr.degree(v) < degree; };
    return static_cast<Vertex>(std::partition_point(vertices.begin(), vertices.end(), below) -
                               vertices.begin());
  }

  void mark_neighbours(Vertex begin, Vertex end) {
    std::fill_n(&lower_words_[slot(begin)], end - begin, 0);
    for (Vertex top = first_top; top < end_top; ++top) {
      const std::span<const Vertex> list = graph.csr.neighbours(top);
      for (auto v = std::ranges::lower_bound(list, begin); v != list.end() && *v < end; ++v) {
        lower_words_[slot(*v)] |= bit_at(top - first_top);
      }
    }
  }

  Buffer<Word> lower_words_;
  Buffer<Word> higher_words_;
  Buffer<NarrowRow> narrow_;
  Buffer<WideRow> wide_;
};

}  // namespace hombound::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
