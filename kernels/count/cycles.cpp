// Four- and five-cycles from their highest vertex u. In the graph below u, walks(b) is the number
// of walks u-a-b. Two such walks to one b make a 4-cycle; walks to both ends of an edge make a
// 5-cycle. With vertices in degree order there are O(m^1.5) walks, whatever the hubs.
//
// Light vertices go one at a time. Heavy ones reach much the same part of the graph, so 16 of them
// share one sweep of its edges, a vertex to a lane. The very heaviest take all threads each.
#include <algorithm>
#include <atomic>
#include <cstdint>

#include "kernels/base/dispatch.hpp"
#include "kernels/count/passes.hpp"
#include "kernels/graph/short_lists.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/count/cycles.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace hombound::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr Vertex kBatch = 16;
constexpr std::size_t kShortList = 32;
constexpr std::size_t kMostJoined = 4096;
constexpr std::size_t kEndsPerPart = 8192;  // also keeps the lanes' sums within 64 bits

class CycleCounter {
 public:
  CycleCounter(const Oriented& graph, const CycleRequest& request, const Thresholds& thresholds)
      : graph_(graph),
        csr_(graph.csr),
        request_(request),
        thresholds_(thresholds),
        light_walks_(csr_.vertex_count()),
        ends_(std::size_t{csr_.vertex_count()} + 1) {}

  // At most kBatch vertices.
  void visit(Vertex begin, Vertex end, Sums& sums) {
    for (; end > begin && csr_.degree(end - 1) > thresholds_.team_degree; --end) {
      count_as_team(end - 1, sums);
    }
    if (begin == end) return;
    if (end - begin > 1 && overlap_pays(begin, end)) {
      count_in_lanes(begin, end, sums);
    } else {
      for (Vertex u = begin; u < end; ++u) count_alone(u, sums);
    }
  }

 private:
  [[nodiscard]] bool overlap_pays(Vertex begin, Vertex end) const {
    constexpr std::size_t kWalksPerVertex = 3;
    if (!request_.five || HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128) return false;
    const std::size_t most =
        std::size_t{csr_.offsets[end] - csr_.offsets[begin]} * csr_.degree(end - 1);
    if (most <= kWalksPerVertex * end) return false;
    std::size_t walks = 0;
    for (Vertex u = begin; u < end; ++u) {
      for (Arc arc = csr_.offsets[u]; arc < graph_.split[u]; ++arc) walks += steps(arc).size();
    }
    return walks > kWalksPerVertex * end;
  }

  // Where a walk that starts down this arc can end.
  [[nodiscard]] std::span<const Vertex> steps(Arc arc) const {
    return {csr_.targets.data() + csr_.offsets[csr_.targets[arc]],
            csr_.targets.data() + graph_.mirror[arc]};
  }

  // The sums that go by a walk's middle vertex, for the given arcs of u. walks(b) is
  // walks[b * kStride].
  template <std::size_t kStride, class Tally>
  void sum_by_middle(Vertex u, Arc first, Arc last, const Tally* walks, Sums& sums) const {
    const std::uint32_t* on_arc = request_.on_arc;
    std::uint64_t arcs_among_lower = 0;
    for (Arc arc = first; arc < last; ++arc) {
      const Vertex middle = csr_.targets[arc];
      arcs_among_lower += walks[middle * kStride];
      if (!request_.weights) continue;
      const std::span<const Vertex> ends = steps(arc);
      std::uint64_t cycles = 0;
      if (on_arc != nullptr) {
        const std::uint32_t* triangles = on_arc + csr_.offsets[middle];
        std::uint64_t weighted = 0;
        for (std::size_t i = 0; i < ends.size(); ++i) {
          const std::uint64_t others = walks[ends[i] * kStride] - 1U;
          cycles += others;
          weighted += others * triangles[i];
        }
        sums[kFourCycleTriangles] += Count{cycles} * on_arc[arc] + weighted;
      } else {
        for (const Vertex end : ends) cycles += walks[end * kStride] - 1U;
      }
      sums[kFourCycleDegrees] +=
          Count{cycles} * (2 * std::uint64_t{csr_.degree(middle)} + csr_.degree(u));
    }
    sums[kCycle5] += Count{5} * arcs_among_lower * graph_.lower_count(u);
  }

  // The sums that go by a walk's end. The ends' lists are joined, so that one loop reads them all.
  template <class Tally>
  void sum_by_end(Vertex u, std::span<const Vertex> ends, const Tally* walks, Sums& sums) const {
    const hn::CappedTag<Vertex, kJoinStride> d;
    constexpr std::size_t kAhead = 12;
    constexpr std::size_t kJoined = 512;
    std::array<Vertex, kJoined + kJoinStride> others;
    std::array<std::uint32_t, kJoined + kJoinStride> weights;
    std::size_t size = 0;
    const auto flush = [&] {
      std::conditional_t<sizeof(Tally) == 2, std::uint64_t, Count> five_cycles = 0;
      for (std::size_t i = 0; i < size; ++i)
        five_cycles += std::uint64_t{weights[i]} * walks[others[i]];
      sums[kCycle5] += Count{10} * five_cycles;
      size = 0;
    };
    const Vertex* targets = csr_.targets.data();
    const Arc* offsets = csr_.offsets.data();
    const Arc* split = graph_.split.data();
    std::uint64_t cycles = 0;
    Count degrees = 0;
    for (const Vertex b : ends) {
      const std::uint64_t pairs = std::uint64_t{walks[b]} * (walks[b] - 1U);
      cycles += pairs;
      degrees += Count{pairs} * (offsets[b + 1] - offsets[b]);
      __builtin_prefetch(split + b);
    }
    sums[kFourCycles] += cycles / 2;
    sums[kFourCycleDegrees] += degrees;
    if (!request_.five) return;
    for (std::size_t i = 0; i < std::min(kAhead, ends.size()); ++i)
      __builtin_prefetch(targets + split[ends[i]]);
    for (std::size_t i = 0; i < ends.size(); ++i) {
      __builtin_prefetch(targets + split[ends[std::min(i + kAhead, ends.size() - 1)]]);
      const Vertex b = ends[i];
      std::size_t taken = hn::Lanes(d);
      for (Arc arc = split[b]; taken == hn::Lanes(d); arc += hn::Lanes(d)) {
        const auto list = hn::LoadU(d, targets + arc);
        taken = hn::CountTrue(
            d, hn::And(hn::FirstN(d, std::min<std::size_t>(offsets[b + 1] - arc, hn::Lanes(d))),
                       list < hn::Set(d, u)));
        hn::StoreU(list, d, others.data() + size);
        hn::StoreU(hn::Set(d, walks[b]), d, weights.data() + size);
        if ((size += taken) >= kJoined) flush();
      }
    }
    flush();
  }

  void count_alone(Vertex u, Sums& sums) {
    const Arc first = csr_.offsets[u];
    const Arc split = graph_.split[u];
    std::size_t total = 0;
    for (Arc arc = first; arc < split; ++arc) total += steps(arc).size();
    if (total == 0) return;
    std::uint16_t* walks = light_walks_.data();
    Vertex* last = ends_.data();
    const auto arrive = [&](Vertex b) {
      *last = b;
      last += static_cast<std::size_t>(walks[b]++ == 0);
    };
    if (total > kShortList * (split - first) || total > kMostJoined) {
      for (Arc arc = first; arc < split; ++arc) std::ranges::for_each(steps(arc), arrive);
      sum_by_middle<1>(u, first, split, walks, sums);
    } else {
      join_steps(u);
      for (std::size_t k = 0; k < total; ++k) arrive(joined_[k]);
      sum_joined(u, total, sums);
    }
    const std::span<const Vertex> ends(ends_.data(), last);
    sum_by_end(u, ends, walks, sums);
    for (const Vertex b : ends) walks[b] = 0;
  }

  // Lists every walk from u, with its weights in the sums by middle vertex.
  void join_steps(Vertex u) {
    const std::uint32_t* on_arc = request_.on_arc;
    std::size_t size = 0;
    for (Arc arc = csr_.offsets[u]; arc < graph_.split[u]; ++arc) {
      const Vertex middle = csr_.targets[arc];
      const std::span<const Vertex> list = steps(arc);
      join_list(list.data(), list.size(), 2 * csr_.degree(middle) + csr_.degree(u), &joined_[size],
                &degree_weights_[size]);
      if (on_arc != nullptr) {
        join_list(on_arc + csr_.offsets[middle], list.size(), on_arc[arc], &far_triangles_[size],
                  &near_triangles_[size]);
      }
      size += list.size();
    }
  }

  void sum_joined(Vertex u, std::size_t total, Sums& sums) const {
    const std::uint16_t* walks = light_walks_.data();
    std::uint64_t degrees = 0;
    std::uint64_t triangles = 0;
    for (std::size_t k = 0; k < total; ++k) {
      const std::uint64_t others = walks[joined_[k]] - 1U;
      degrees += others * degree_weights_[k];
      triangles += others * (near_triangles_[k] + far_triangles_[k]);
    }
    std::uint64_t arcs_among_lower = 0;
    for (Arc arc = csr_.offsets[u]; arc < graph_.split[u]; ++arc)
      arcs_among_lower += walks[csr_.targets[arc]];
    sums[kFourCycleDegrees] += degrees;
    sums[kFourCycleTriangles] += triangles;
    sums[kCycle5] += Count{5} * arcs_among_lower * graph_.lower_count(u);
  }

  void count_as_team(Vertex u, Sums& sums) {
    const bool alone = worker_count() == 1;
    walks_.at_least(csr_.vertex_count());
    for_each_part(csr_.offsets[u], graph_.split[u], [&](Arc first, Arc last) {
      for (Arc arc = first; arc < last; ++arc) {
        for (const Vertex b : steps(arc)) {
          if (alone) {
            ++walks_[b];
          } else {
            __atomic_fetch_add(&walks_[b], 1, __ATOMIC_RELAXED);
          }
        }
      }
    });
    SharedSums shared;
    for_each_part(csr_.offsets[u], graph_.split[u], [&](Arc first, Arc last) {
      Sums part;
      sum_by_middle<1>(u, first, last, walks_.data(), part);
      shared.add(part);
    });
    const auto reached = [&](std::size_t b, auto emit) {
      if (walks_[b] != 0) emit(0, static_cast<Vertex>(b));
    };
    const std::size_t count = distribute(u, 1, reached, ends_.data()).back();
    parallel_ranges(count, kEndsPerPart, [&](std::size_t first, std::size_t last) {
      Sums part;
      sum_by_end(u, ends_.span().subspan(first, last - first), walks_.data(), part);
      shared.add(part);
    });
    parallel_ranges(count, kLightGrain, [&](std::size_t first, std::size_t last) {
      for (std::size_t i = first; i < last; ++i) walks_[ends_[i]] = 0;
    });
    sums += shared.total();
  }

  // sum_by_end for a batch of vertices below `top`.
  void sum_by_end_in_lanes(Vertex top, std::span<const Vertex> ends, Sums& sums) const {
    const hn::CappedTag<std::uint32_t, kBatch> d;
    const hn::Rebind<std::uint16_t, decltype(d)> narrow;
    constexpr std::size_t kLanes = hn::MaxLanes(d);
    constexpr std::size_t kVectors = kBatch / kLanes;
    const std::uint16_t* walks = lane_walks_.data();
    std::array<std::uint64_t, kBatch> cycles{};
    std::array<std::uint64_t, kBatch> degrees{};
    std::array<std::uint64_t, kBatch> five_cycles{};
    for (const Vertex b : ends) {
      hn::Vec<decltype(d)> next[kVectors];  // NOLINT(*-c-arrays): std::array drops the alignment
      for (auto& sum : next) sum = hn::Zero(d);
      for (const Vertex other : graph_.higher(b)) {
        if (other >= top) break;
        const std::uint16_t* row = walks + std::size_t{other} * kBatch;
        for (std::size_t i = 0; i < kVectors; ++i) {
          next[i] += hn::PromoteTo(d, hn::Load(narrow, row + i * kLanes));
        }
      }
      HWY_ALIGN std::array<std::uint32_t, kBatch> next_walks;
      HWY_ALIGN std::array<std::uint32_t, kBatch> here;
      HWY_ALIGN std::array<std::uint32_t, kBatch> pairs;
      for (std::size_t i = 0; i < kVectors; ++i) {
        const auto own =
            hn::PromoteTo(d, hn::Load(narrow, walks + std::size_t{b} * kBatch + i * kLanes));
        hn::Store(next[i], d, next_walks.data() + i * kLanes);
        hn::Store(own, d, here.data() + i * kLanes);
        hn::Store(own * own - own, d, pairs.data() + i * kLanes);
      }
      const std::uint32_t degree = csr_.degree(b);
      for (std::size_t lane = 0; lane < kBatch; ++lane) {
        cycles[lane] += pairs[lane];
        degrees[lane] += std::uint64_t{pairs[lane]} * degree;
        five_cycles[lane] += std::uint64_t{here[lane]} * next_walks[lane];
      }
    }
    for (std::size_t lane = 0; lane < kBatch; ++lane) {
      sums[kFourCycles] += cycles[lane] / 2;
      sums[kFourCycleDegrees] += degrees[lane];
      sums[kCycle5] += Count{10} * five_cycles[lane];
    }
  }

  void count_in_lanes(Vertex begin, Vertex end, Sums& sums) {
    std::uint16_t* walks = lane_walks_.at_least(std::size_t{csr_.vertex_count()} * kBatch);
    std::uint8_t* reached = reached_.at_least(csr_.vertex_count());
    for (Vertex u = begin; u < end; ++u) {
      std::uint16_t* lane = walks + (u - begin);
      for (Arc arc = csr_.offsets[u]; arc < graph_.split[u]; ++arc) {
        for (const Vertex b : steps(arc)) {
          ++lane[std::size_t{b} * kBatch];
          reached[b] = 1;
        }
      }
      sum_by_middle<kBatch>(u, csr_.offsets[u], graph_.split[u], lane, sums);
    }
    Vertex* last = ends_.data();
    for (Vertex b = 0; b < end; ++b) {
      *last = b;
      last += reached[b];
    }
    std::fill_n(reached, end, 0);
    const std::span<const Vertex> ends(ends_.data(), last);
    SharedSums shared;
    parallel_ranges(ends.size(), kEndsPerPart, [&](std::size_t first, std::size_t stop) {
      Sums part;
      sum_by_end_in_lanes(end - 1, ends.subspan(first, stop - first), part);
      shared.add(part);
    });
    sums += shared.total();
    for (const Vertex b : ends) std::fill_n(walks + std::size_t{b} * kBatch, kBatch, 0);
  }

  const Oriented& graph_;
  const Csr& csr_;
  CycleRequest request_;
  Thresholds thresholds_;
  // These four are all zero between vertices.
  Buffer<std::uint16_t> light_walks_;
  Buffer<std::uint32_t> walks_;
  Buffer<std::uint16_t> lane_walks_;
  Buffer<std::uint8_t> reached_;
  Buffer<Vertex> ends_;
  Buffer<Vertex> joined_{kMostJoined + kJoinStride};
  Buffer<std::uint32_t> degree_weights_{joined_.size()};
  Buffer<std::uint32_t> near_triangles_{joined_.size()};
  Buffer<std::uint32_t> far_triangles_{joined_.size()};
};

// The first batches are so much heavier than the rest that they would unbalance the shares, or
// outlast the fair part of one among many threads. Shares must agree, whatever their threads.
Vertex count_singles(const Csr& csr, const Execution& execution, const Thresholds& thresholds) {
  const std::size_t shares = execution.share.count;
  auto singles = static_cast<Vertex>(shares > 1 ? (shares + kBatch - 1) / kBatch * kBatch
                                                : worker_count() / kBatch * kBatch);
  while (singles < csr.vertex_count() &&
         csr.degree(csr.vertex_count() - 1 - singles) > thresholds.team_degree) {
    ++singles;
  }
  return singles;
}

}  // namespace

Sums cycle_pass(const Oriented& graph, const CycleRequest& request, const Execution& execution,
                const Thresholds& thresholds) {
  PerWorker<CycleCounter> counters;
  const auto count_block = [&](Vertex begin, Vertex end, std::size_t worker) {
    CycleCounter& counter = counters.get(worker, graph, request, thresholds);
    fetch_ahead(graph.csr, begin, end, Toward::kLower, [&](Arc arc) {
      const Arc first = graph.csr.offsets[graph.csr.targets[arc]];
      touch(graph.csr.targets.data() + first);
      if (request.on_arc != nullptr) touch(request.on_arc + first);
    });
    Sums sums;
    for (Vertex u = begin; u < end; u += kBatch) counter.visit(u, std::min(u + kBatch, end), sums);
    return sums;
  };
  return sum_blocks(graph.csr, execution, count_block,
                    {kBatch, count_singles(graph.csr, execution, thresholds)});
}

}  // namespace hombound::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hombound {

Sums sum_cycles(const Oriented& graph, const CycleRequest& request, const Execution& execution,
                const Thresholds& thresholds) {
  return HOMBOUND_DISPATCH(execution.vector_target, cycle_pass)(graph, request, execution,
                                                                thresholds);
}

}  // namespace hombound
#endif
