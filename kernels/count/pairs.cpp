// K23, P2uP3c and wheel4, from the pairs u < v with three common neighbours or more.
//
// One walk over the wedges u-a-v fills a cell for each v. A cell counts the common neighbours, and
// holds those above u as bits of u's link, which is why it is short. Those below u are in links of
// their own, which give the edges that they add. pair_batch-inl.hpp turns cells into sums.
//
// The lists of hubs are not walked: a pair that is reached reads its common hubs from two words.
// hubs.hpp counts the triples of hubs for all pairs, reached or not, so they are taken back here.
#include <algorithm>
#include <cstdint>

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

// Listing the cells that a wedge reaches costs as much as reading this many cells with vectors.
constexpr double kCellsPerWedge = 0.5 * kWordLanes;

class PairCounter {
 public:
  PairCounter(const Triangles& triangles, const Hubs& hubs, VectorTarget target)
      : triangles_(triangles),
        graph_(triangles.graph),
        csr_(graph_.csr),
        hubs_(hubs),
        cells_(std::size_t{csr_.vertex_count()} + 64),
        ends_(std::size_t{csr_.vertex_count()} + 64),
        kept_(ends_.size()),
        batch_(target),
        hub_batch_(target) {}

  void visit(Vertex u, Sums& sums) {
    if (csr_.degree(u) < 3) return;
    lay_out_cells(u);
    std::size_t wedges = 0;
    for (Arc arc = csr_.offsets[u]; arc < graph_.split[u] + walked_; ++arc) {
      const std::span<const Vertex> ends = graph_.after(arc);
      __builtin_prefetch(ends.data());
      __builtin_prefetch(ends.data() + kJoinStride);
      wedges += scalar(ends.size());
    }
    Word* const cells = cells_.data();
    if (static_cast<double>(wedges) * kCellsPerWedge > static_cast<double>(span_)) {
      walk<false>(sums);
      measure(keep_from_all(), sums);
      std::fill_n(cells + u, span_, 0);
      std::fill_n(spilled_.data(), spilled_planes_ * span_, 0);
    } else {
      const std::span<const Vertex> ends(ends_.data(), walk<true>(sums));
      measure(keep_from(ends), sums);
      in_fours(ends, [cells](Vertex v) { return cells[v] = 0; });
      for (std::size_t plane = 0; plane < spilled_planes_; ++plane) {
        for (const Vertex v : ends) spilled_[plane * span_ + v - u] = 0;
      }
    }
  }

  // The sums of the triples of hubs that were reached.
  Sums take_hub_sums() { return std::exchange(hub_sums_, {}); }

 private:
  // From its low end, a cell has the count of walked common neighbours, the edges with an end below
  // u, and the bits of the link. The bits that do not fit spill into further planes.
  void lay_out_cells(Vertex u) {
    u_ = u;
    span_ = csr_.vertex_count() - u;
    own_hubs_ = u < hubs_.first && hubs_.masks.size() > 0 ? hubs_.masks[u] : 0;
    walked_ = graph_.higher_count(u) - bit_count(own_hubs_);
    const std::uint64_t most_edges = std::min<std::uint64_t>(
        std::uint64_t{graph_.lower_count(u)} * csr_.degree(u), csr_.arc_count() / 2);
    edge_shift_ = static_cast<unsigned>(std::bit_width(csr_.degree(u)));
    row_shift_ = edge_shift_ + static_cast<unsigned>(std::bit_width(most_edges));
    spilled_planes_ = words_for(row_shift_ + walked_) - 1;
    spilled_.at_least(spilled_planes_ * span_);
  }

  // With kList, lists the ends in ends_, and returns the end of that list.
  template <bool kList>
  Vertex* walk(Sums& sums) {
    Word* const cells = cells_.data();
    Vertex* last = ends_.data();
    const auto add = [cells](Vertex v, Word amount) {
      return std::exchange(cells[v], cells[v] + amount);
    };
    const auto list_if_new = [&](Vertex v, Word before) {
      if constexpr (kList) {
        *last = v;
        last += static_cast<std::size_t>(before == 0);
      }
    };
    const Arc split = graph_.split[u_];
    const unsigned edge_shift = edge_shift_;
    Count rims = 0;
    for (Arc arc = csr_.offsets[u_]; arc < split; ++arc) {
      fetch_link_row(std::min(arc + kLinksAhead, split - 1));
      // A lower neighbour's link also has the wheels whose centre is their lowest vertex, each from
      // both of its diagonals.
      const Vertex lower = csr_.targets[arc];
      const auto walk_link = [&](Link link) HWY_ATTR {
        const Word* own = link.row(graph_.mirror[arc] - graph_.split[lower]);
        const Word* other = own;
        const Word first = own[0];
        std::uint64_t here = 0;
        for (const Vertex v : graph_.after(arc)) {
          other += link.words;
          const Word edges =
              link.words == 1 ? bit_count(first & *other) : common_bits(own, other, link.words);
          list_if_new(v, add(v, (edges << edge_shift) + 1));
          here += edges * (edges - 1);
        }
        rims += here;
      };
      with_width(triangles_.link(lower), walk_link);
    }
    sums[kWheels] += rims / 2;
    const std::size_t inside = std::min<std::size_t>(walked_, 64 - row_shift_);
    for (std::size_t i = 0; i < inside; ++i) {
      const Word amount = bit_at(row_shift_ + i) + 1;
      in_fours(
          graph_.after(split + static_cast<Arc>(i)), [&](Vertex v) { return add(v, amount); },
          list_if_new);
    }
    for (std::size_t i = inside; i < walked_; ++i) {
      Word* const plane = spilled_.data() + (i - inside) / 64 * span_;
      const Word bit = bit_at(i - inside);
      const Vertex u = u_;
      const auto add_bit = [&](Vertex v) {
        plane[v - u] |= bit;
        return add(v, 1);
      };
      in_fours(graph_.after(split + static_cast<Arc>(i)), add_bit, list_if_new);
    }
    return last;
  }

  // Enough to cover a read from the last-level cache.
  static constexpr Arc kLinksAhead = 4;

  HWY_INLINE void fetch_link_row(Arc arc) const {
    const Vertex lower = csr_.targets[arc];
    __builtin_prefetch(triangles_.link(lower).row(graph_.mirror[arc] - graph_.split[lower]));
  }

  // The ends with three common neighbours or more.
  std::span<const Vertex> keep_from(std::span<const Vertex> ends) {
    const Word* cells = cells_.data();
    const Word counts = bit_at(edge_shift_) - 1;
    Vertex* last = kept_.data();
    const auto keep = [&](Vertex v, Word common) {
      *last = v;
      last += static_cast<std::size_t>(common >= 3);
    };
    if (const Word own_hubs = own_hubs_; own_hubs == 0) {
      in_fours(
          ends, [&](Vertex v) { return cells[v] & counts; }, keep);
    } else {
      const Word* masks = hubs_.masks.data();
      const auto common = [&](Vertex v) HWY_ATTR {
        return (cells[v] & counts) + bit_count(masks[v] & own_hubs);
      };
      in_fours(ends, common, keep);
    }
    return {kept_.data(), last};
  }

  // The same among all vertices above u.
  std::span<const Vertex> keep_from_all() {
    const Words d;
    const hn::RebindToSigned<Words> signed_words;
    const Word* cells = cells_.data();
    const Word* masks = own_hubs_ != 0 ? hubs_.masks.data() : cells;
    const auto counts = hn::Set(d, bit_at(edge_shift_) - 1);
    const auto own_hubs = hn::Set(d, own_hubs_);
    Vertex* last = kept_.data();
    for (std::size_t v = u_ / kIdLanes * kIdLanes, end = csr_.vertex_count(); v < end;
         v += kIdLanes) {
      Word keep = 0;
      for (std::size_t lane = 0; lane < kIdLanes; lane += kWordLanes) {
        const auto count = hn::Load(d, cells + v + lane) & counts;
        // Two hubs are as good as more, and are found without a population count.
        const auto hubs = hn::Load(d, masks + v + lane) & own_hubs;
        const auto missing = hn::VecFromMask(d, hubs == hn::Zero(d)) +
                             hn::VecFromMask(d, (hubs & (hubs - hn::Set(d, 1))) == hn::Zero(d));
        const auto enough = hn::BitCast(signed_words, count + missing) > hn::Zero(signed_words);
        keep |= mask_bits(signed_words, enough) << lane;
      }
      const auto ids = hn::Iota(Ids(), 0) + hn::Set(Ids(), static_cast<Vertex>(v));
      last += store_kept(ids, keep, last);
    }
    return {kept_.data(), last};
  }

  void measure(std::span<const Vertex> ends, Sums& sums) {
    if (ends.empty()) return;
    batch_.start(triangles_.link(u_), csr_.degree(u_));
    if (bit_count(own_hubs_) >= 3) {
      std::size_t i = 0;
      for (Word rest = own_hubs_; rest != 0; rest &= rest - 1) {
        const Word adjacent = hubs_.link().bits[lowest_bit(rest)];
        hub_link_[i++] = extract_bits(adjacent & own_hubs_, own_hubs_);
      }
    }
    hub_batch_.start({hub_link_.data(), 1}, 64);
    while (!ends.empty()) {
      const std::span<const Vertex> piece = ends.first(std::min(Subsets::kCapacity, ends.size()));
      unpack_cells(piece);
      if (own_hubs_ != 0) add_hubs(piece);
      batch_.flush(sums);
      hub_batch_.flush(hub_sums_);
      ends = ends.subspan(piece.size());
    }
  }

  void unpack_cells(std::span<const Vertex> ends) {
    Word* const rows = batch_.rows.bits;
    Word* const tallies = batch_.tallies.data();
    const Word* cells = cells_.data();
#pragma GCC unroll 4
    for (std::size_t k = 0; k < ends.size(); ++k) rows[k] = scalar(cells[ends[k]]);
    const unsigned edge_shift = edge_shift_;
    const unsigned row_shift = row_shift_;
    const Words d;
    for (std::size_t k = 0; k < ends.size(); k += kWordLanes) {
      const auto cell = hn::Load(d, rows + k);
      const auto edges = hn::ShiftRightSame(cell & hn::Set(d, bit_at(row_shift) - 1), edge_shift);
      hn::Store((cell & hn::Set(d, bit_at(edge_shift) - 1)) | hn::ShiftLeft<32>(edges), d,
                tallies + k);
      hn::Store(hn::ShiftRightSame(cell, row_shift), d, rows + k);
    }
    for (std::size_t w = 1; w < batch_.rows.words; ++w) {
      std::fill_n(rows + w * Subsets::kStride, ends.size(), 0);
    }
    for (std::size_t plane = 0; plane < spilled_planes_; ++plane) {
      const Word* spilled = spilled_.data() + plane * span_;
      Word* const low = rows + plane * Subsets::kStride;
      const Vertex u = u_;
      for (std::size_t k = 0; k < ends.size(); ++k) {
        const Word bits = scalar(spilled[ends[k] - u]);
        low[k] |= bits << (64 - row_shift);
        low[k + Subsets::kStride] = bits >> row_shift;
      }
    }
    batch_.rows.count = ends.size();
  }

  // The hubs are the last vertices of the link.
  void add_hubs(std::span<const Vertex> ends) {
    Word* const low = batch_.rows.bits + walked_ / 64 * Subsets::kStride;
    Word* const tallies = batch_.tallies.data();
    Word* const hub_rows = hub_batch_.rows.bits;
    Word* const hub_tallies = hub_batch_.tallies.data();
    const Word* masks = hubs_.masks.data();
    const Word own_hubs = own_hubs_;
    const std::size_t shift = walked_ % 64;
    const bool straddles = shift + bit_count(own_hubs) > 64;
    std::size_t count = 0;
    for (std::size_t k = 0; k < ends.size(); ++k) {
      const Word packed = extract_bits(masks[ends[k]] & own_hubs, own_hubs);
      const Word common = bit_count(packed);
      low[k] |= packed << shift;
      if (straddles) low[k + Subsets::kStride] = packed >> (64 - shift);
      tallies[k] += common;
      hub_rows[count] = packed;
      hub_tallies[count] = common;
      count += static_cast<std::size_t>(common >= 3);
    }
    hub_batch_.rows.count = count;
  }

  const Triangles& triangles_;
  const Oriented& graph_;
  const Csr& csr_;
  const Hubs& hubs_;
  Buffer<Word> cells_;    // all zero between vertices, as are the spilled planes
  Buffer<Word> spilled_;  // a plane starts at u
  Buffer<Vertex> ends_;
  Buffer<Vertex> kept_;
  PairBatch batch_;
  PairBatch hub_batch_;
  Sums hub_sums_;
  std::array<Word, 64> hub_link_{};  // the graph among u's hubs

  Vertex u_ = 0;
  std::size_t span_ = 0;  // the vertices from u up
  Word own_hubs_ = 0;
  Arc walked_ = 0;  // the higher neighbours that are no hubs
  unsigned edge_shift_ = 0;
  unsigned row_shift_ = 0;
  std::size_t spilled_planes_ = 0;
};

}  // namespace

Sums pair_pass(const Triangles& triangles, const Hubs& hubs, const Execution& execution) {
  PerWorker<PairCounter> counters;
  const Oriented& graph = triangles.graph;
  const auto count_block = [&](Vertex begin, Vertex end, std::size_t worker) {
    PairCounter& counter = counters.get(worker, triangles, hubs, execution.vector_target);
    Sums sums;
    if (graph.csr.degree(end - 1) < 3) return sums;
    fetch_lower_links(triangles, begin, end);
    for (const Vertex u : graph.visits(begin, end)) counter.visit(u, sums);
    return sums -= counter.take_hub_sums();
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
