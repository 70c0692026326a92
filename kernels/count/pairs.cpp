// K23, P2uP3c and wheel4, from the pairs u < v with three common neighbours or more.
//
// One walk over the wedges of u fills a few planes of words, indexed by v - u. Plane 0 tallies the
// common neighbours below u. The others hold the common neighbours above u as bits of u's link,
// which is why rows are short. Where u has few wedges, a sieve first keeps only those of such
// pairs. Hubs are not walked: see hubs.hpp.
#include <algorithm>
#include <cstdint>
#include <numeric>

#include "kernels/base/dispatch.hpp"
#include "kernels/count/hubs.hpp"
#include "kernels/graph/short_lists.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/count/pairs.cpp"
#include <hwy/foreach_target.h>

#include "kernels/count/pair_batch-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace hombound::HWY_NAMESPACE {
namespace {

class PairCounter {
 public:
  PairCounter(const Triangles& triangles, const Hubs& hubs)
      : triangles_(triangles),
        graph_(triangles.graph),
        csr_(graph_.csr),
        hubs_(hubs),
        cells_(2 * (std::size_t{csr_.vertex_count()} + 16)),
        touched_(cells_.size()),
        common_(csr_.vertex_count()),
        cell_of_(csr_.vertex_count()) {}

  void visit(Vertex u, Sums& sums) {
    if (csr_.degree(u) < 3) return;
    u_ = u;
    own_hubs_ = u < hubs_.first && hubs_.masks.size() > 0 ? hubs_.masks[u] : 0;
    const std::size_t walked = graph_.higher_count(u) - hwy::PopCount(own_hubs_);
    const Link link = triangles_.link(u);
    words_ = link.words;
    span_ = (std::size_t{csr_.vertex_count()} - u + 7) / 8 * 8;
    cells_.at_least((words_ + 1) * span_);
    batch_.start(link, walked, own_hubs_, own_hubs_ != 0 ? hubs_.link() : Link{});

    const std::size_t wedges = count_wedges(walked);
    if (wedges * kCellsPerWedge > span_ || graph_.lower_count(u) > kHeavyDegree) {
      walk_lower_in_parts(sums);
      for (std::size_t i = 0; i < walked; ++i) walk_higher<false>(i, nullptr);
      collect_all(sums);
    } else if (csr_.degree(u) <= UINT8_MAX) {
      collect_sieved(walked, wedges, sums);
    } else {
      collect_touched(walked, sums);
    }
    batch_.flush(sums);
  }

 private:
  // With this many cells for each wedge, reading all of the planes is the cheapest way.
  static constexpr std::size_t kCellsPerWedge = HOMBOUND_VECTOR_POPCOUNT ? 4 : 1;

  // The neighbours after u of the arc's target.
  [[nodiscard]] std::span<const Vertex> far_ends(Arc arc) const {
    return {csr_.targets.data() + graph_.mirror[arc] + 1,
            csr_.targets.data() + csr_.offsets[csr_.targets[arc] + 1]};
  }

  [[nodiscard]] std::size_t count_wedges(std::size_t walked) const {
    std::size_t wedges = 0;
    for (Arc arc = csr_.offsets[u_]; arc < graph_.split[u_] + walked; ++arc) {
      wedges += far_ends(arc).size();
    }
    return wedges;
  }

  // In a sparse graph few pairs qualify. A byte for each vertex, which stays in the cache, finds
  // the wedges of those that do, and only they go to the planes.
  void collect_sieved(std::size_t walked, std::size_t wedges, Sums& sums) {
    Vertex* const ends = ends_.at_least(wedges + kJoinStride);
    std::uint32_t* const middles = middles_.at_least(wedges + kJoinStride);
    std::uint32_t* const kept = kept_.at_least(wedges + 1);
    std::uint8_t* const common = common_.data();
    const Arc first = csr_.offsets[u_];
    const std::uint32_t lower_count = graph_.lower_count(u_);
    std::array<std::uint32_t, UINT8_MAX> starts;
    for (std::uint32_t i = 0, size = 0; i < lower_count + walked; ++i) {
      const std::span<const Vertex> list = far_ends(first + i);
      join_list(list.data(), list.size(), i, ends + size, middles + size);
      starts[i] = size;
      size += static_cast<std::uint32_t>(list.size());
    }
    for (std::size_t k = 0; k < wedges; ++k) ++common[ends[k]];
    std::size_t count = 0;
    if (const Word own_hubs = own_hubs_; own_hubs == 0) {
      for (std::uint32_t k = 0; k < wedges; ++k) {
        kept[count] = k;
        count += static_cast<std::size_t>(common[ends[k]] >= 3);
      }
    } else {
      const Word* masks = hubs_.masks.data();
      for (std::uint32_t k = 0; k < wedges; ++k) {
        kept[count] = k;
        count += static_cast<std::size_t>(
            common[ends[k]] + __builtin_popcountll(masks[ends[k]] & own_hubs) >= 3);
      }
    }
    for (std::size_t k = 0; k < wedges; ++k) common[ends[k]] = 0;

    // A pair's cell is its first wedge's place among those kept, so the planes stay small.
    if (count == 0) return;
    Vertex* const cell_of = cell_of_.data();
    for (std::size_t i = count; i-- > 0;) cell_of[ends[kept[i]]] = static_cast<Vertex>(i);
    Word* const cells = cells_.data();
    const std::size_t span = span_ = count;
    std::size_t i = 0;
    std::uint64_t rims = 0;
    for (; i < count && middles[kept[i]] < lower_count; ++i) {
      const std::uint32_t k = kept[i];
      const Arc arc = first + middles[k];
      const Link link = triangles_.link(csr_.targets[arc]);
      const std::size_t own = graph_.mirror[arc] - graph_.split[csr_.targets[arc]];
      const Word edges =
          common_bits(link.row(own), link.row(own + 1 + k - starts[middles[k]]), link.words);
      cells[cell_of[ends[k]]] += (edges << 32) + 1;
      rims += edges * (edges - 1);
    }
    sums[kWheels] += rims / 2;
    for (; i < count; ++i) {
      const std::size_t index = middles[kept[i]] - lower_count;
      cells[(index / 64 + 1) * span + cell_of[ends[kept[i]]]] |= bit_at(index);
    }
    std::size_t pairs = 0;
    for (i = 0; i < count; ++i) {
      const Vertex v = ends[kept[i]];
      kept[pairs] = static_cast<Vertex>(i);
      middles[pairs] = v;
      pairs += static_cast<std::size_t>(cell_of[v] == i);
    }
    if (words_ == 1) {
      collect<1, true>(kept, kept + pairs, sums, middles);
    } else {
      collect<0, true>(kept, kept + pairs, sums, middles);
    }
  }

  // Wedges through lower neighbours, whose links give the edges among the common neighbours. They
  // also give the wheels whose centre is their lowest vertex, each from both of its diagonals.
  template <bool kList>
  Vertex* walk_lower(Arc first, Arc last, Word* tallies, Vertex* touched, Count& wheels) const {
    const Vertex u = u_;
    for (Arc arc = first; arc < last; ++arc) {
      const Vertex lower = csr_.targets[arc];
      const std::span<const Vertex> higher = graph_.higher(lower);
      const Link link = triangles_.link(lower);
      const std::size_t own = graph_.mirror[arc] - graph_.split[lower];
      const Word* row = link.row(own);
      std::uint64_t rims = 0;
      for (std::size_t i = own + 1; i < higher.size(); ++i) {
        const Word edges = common_bits(row, link.row(i), link.words);
        const Vertex cell = higher[i] - u;
        const Word tally = tallies[cell];
        if constexpr (kList) {
          *touched = cell;
          touched += static_cast<std::size_t>(tally == 0);
        }
        tallies[cell] = tally + (edges << 32) + 1;
        rims += edges * (edges - 1);
      }
      wheels += rims / 2;
    }
    return touched;
  }

  void walk_lower_in_parts(Sums& sums) {
    const Arc first = csr_.offsets[u_];
    const Arc last = graph_.split[u_];
    if (last - first <= kHeavyDegree) {
      walk_lower<false>(first, last, cells_.data(), nullptr, sums[kWheels]);
      return;
    }
    std::mutex mutex;
    for_each_part(first, last, [&](Arc begin, Arc end) {
      std::vector<Word> tallies(span_);
      Count wheels = 0;
      walk_lower<false>(begin, end, tallies.data(), nullptr, wheels);
      const std::lock_guard lock(mutex);
      for (std::size_t cell = 0; cell < span_; ++cell) cells_[cell] += tallies[cell];
      sums[kWheels] += wheels;
    });
  }

  template <bool kList>
  Vertex* walk_higher(std::size_t index, Vertex* touched) {
    const Arc arc = graph_.split[u_] + static_cast<Arc>(index);
    const Vertex* end = csr_.targets.data() + csr_.offsets[csr_.targets[arc] + 1];
    Word* plane = cells_.data() + (index / 64 + 1) * span_;
    const Word bit = bit_at(index);
    const Vertex u = u_;
    for (const Vertex* v = csr_.targets.data() + graph_.mirror[arc] + 1; v != end; ++v) {
      const Vertex cell = *v - u;
      const Word row = plane[cell];
      if constexpr (kList) {
        *touched = cell;
        touched += static_cast<std::size_t>(row == 0);
      }
      plane[cell] = row | bit;
    }
    return touched;
  }

  void collect_touched(std::size_t walked, Sums& sums) {
    Vertex* const first = touched_.at_least((words_ + 1) * span_ + 1);
    Vertex* const lower_end =
        walk_lower<true>(csr_.offsets[u_], graph_.split[u_], cells_.data(), first, sums[kWheels]);
    Vertex* last = lower_end;
    for (std::size_t i = 0; i < walked; ++i) last = walk_higher<true>(i, last);
    if (words_ == 1) {
      collect<1, true>(first, lower_end, sums);
      collect<1, false>(lower_end, last, sums);
    } else {
      collect<0, true>(first, last, sums);
    }
  }

  // Moves the listed cells to the batch if they qualify, and clears them. A cell that is listed
  // twice is empty the second time. kWords = 0 means any width.
  template <std::size_t kWords, bool kTallies>
  void collect(const Vertex* first, const Vertex* last, Sums& sums, const Vertex* ends = nullptr) {
    const std::size_t words = kWords == 0 ? words_ : kWords;
    const std::size_t span = span_;
    const Word own_hubs = own_hubs_;
    const Word* masks = own_hubs != 0 ? hubs_.masks.data() + u_ : nullptr;
    Word* const cells = cells_.data();
    Word* const rows = batch_.rows.bits;
    Word* const tallies = batch_.tallies.data();
    Word* const hubs = batch_.hubs.data();
    while (first != last) {
      std::size_t count = batch_.rows.count;
      const Vertex* stop =
          first + std::min(Subsets::kCapacity - count, static_cast<std::size_t>(last - first));
      for (; first != stop; ++first) {
        const Vertex cell = *first;
        Word tally = kTallies ? std::exchange(cells[cell], 0) : 0;
        for (std::size_t w = 0; w < words; ++w) {
          const Word row = std::exchange(cells[(w + 1) * span + cell], 0);
          rows[w * Subsets::kStride + count] = row;
          tally += static_cast<Word>(__builtin_popcountll(row));
        }
        const bool reached = tally != 0;
        if (masks != nullptr) {
          const Word common = masks[ends != nullptr ? *ends++ - u_ : cell] & own_hubs;
          hubs[count] = common;
          tally += static_cast<Word>(__builtin_popcountll(common));
        }
        tallies[count] = tally;
        count += static_cast<std::size_t>(reached) &
                 static_cast<std::size_t>((tally & kTallyCount) >= 3);
      }
      batch_.rows.count = count;
      if (count > Subsets::kCapacity / 2) batch_.flush(sums);
    }
  }

#if HOMBOUND_VECTOR_POPCOUNT
  template <class Vector, class Mask>
  static HWY_INLINE Vector compress(Vector lanes, Mask keep) {
#if HWY_TARGET == HWY_AVX3_DL
    // With GCC 12, Highway 1.0.3 copies a 2 KB table to the stack at every call.
    return Vector{_mm512_maskz_compress_epi64(keep.raw, lanes.raw)};
#else
    return hn::Compress(lanes, keep);
#endif
  }

  void collect_all(Sums& sums) {
    const hn::ScalableTag<Word> d;
    const std::size_t words = words_;
    const std::size_t span = span_;
    const Word* masks = own_hubs_ != 0 ? hubs_.masks.data() + u_ : nullptr;
    const auto own_hubs = hn::Set(d, own_hubs_);
    Word* const cells = cells_.data();
    Word* const rows = batch_.rows.bits;
    std::size_t count = 0;
    for (std::size_t cell = 0; cell < span; cell += hn::Lanes(d)) {
      auto tally = hn::Load(d, cells + cell);
      hn::Store(hn::Zero(d), d, cells + cell);
      for (std::size_t w = 1; w <= words; ++w) {
        tally += hn::PopulationCount(hn::Load(d, cells + w * span + cell));
      }
      const auto common = masks != nullptr ? hn::LoadU(d, masks + cell) & own_hubs : hn::Zero(d);
      const auto reached = tally != hn::Zero(d);
      tally += hn::PopulationCount(common);
      const auto keep = hn::And(reached, (tally & hn::Set(d, kTallyCount)) > hn::Set(d, 2));
      for (std::size_t w = 0; w < words; ++w) {
        Word* source = cells + (w + 1) * span + cell;
        hn::StoreU(compress(hn::Load(d, source), keep), d, rows + w * Subsets::kStride + count);
        hn::Store(hn::Zero(d), d, source);
      }
      if (masks != nullptr) hn::StoreU(compress(common, keep), d, batch_.hubs.data() + count);
      hn::StoreU(compress(tally, keep), d, batch_.tallies.data() + count);
      count += hn::CountTrue(d, keep);
      if (count >= Subsets::kCapacity) {
        batch_.rows.count = std::exchange(count, 0);
        batch_.flush(sums);
      }
    }
    batch_.rows.count = count;
  }
#else
  void collect_all(Sums& sums) {
    Vertex* const first = touched_.at_least(span_);
    Vertex* const last = first + (csr_.vertex_count() - u_);
    std::iota(first, last, Vertex{0});
    if (words_ == 1) {
      collect<1, true>(first, last, sums);
    } else {
      collect<0, true>(first, last, sums);
    }
  }
#endif

  const Triangles& triangles_;
  const Oriented& graph_;
  const Csr& csr_;
  const Hubs& hubs_;
  Buffer<Word> cells_;  // the planes, all zero between vertices
  Buffer<Vertex> touched_;
  Buffer<std::uint8_t> common_;  // all zero between vertices
  Buffer<Vertex> cell_of_;
  Buffer<Vertex> ends_;
  Buffer<std::uint32_t> middles_;
  Buffer<std::uint32_t> kept_;
  PairBatch batch_;
  Vertex u_ = 0;
  Word own_hubs_ = 0;
  std::size_t words_ = 0;
  std::size_t span_ = 0;  // cells in a plane
};

}  // namespace

Sums pair_pass(const Triangles& triangles, const Hubs& hubs, const Execution& execution) {
  PerWorker<PairCounter> counters;
  const Oriented& graph = triangles.graph;
  const auto count_block = [&](Vertex begin, Vertex end, std::size_t worker) {
    PairCounter& counter = counters.get(worker, triangles, hubs);
    if (graph.csr.degree(end - 1) < 3) return Sums();
    fetch_lower_links(triangles, begin, end);
    fetch_chosen(
        graph.csr, begin, end, [](Arc /*arc*/) { return true; },
        [&](Arc arc) { touch(&graph.csr.targets[graph.mirror[arc] + 1]); });
    Sums sums;
    for (const Vertex u : graph.visits(begin, end)) counter.visit(u, sums);
    return sums;
  };
  return sum_blocks(graph.csr, execution, count_block);
}

}  // namespace hombound::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hombound {

Sums sum_pairs(const Triangles& triangles, const Execution& execution,
               const Thresholds& thresholds) {
  const Csr& csr = triangles.graph.csr;
  const Hubs hubs(csr, thresholds.hub_degree, execution);
  Sums sums = HOMBOUND_DISPATCH(execution.vector_target, pair_pass)(triangles, hubs, execution);
  return sums += sum_hub_triples(csr, hubs, execution);
}

}  // namespace hombound
#endif
