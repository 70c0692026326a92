#include "kernels/count/lane_cycles.hpp"

#include <algorithm>
#include <cstdint>

#include "kernels/base/dispatch.hpp"
#include "kernels/count/cycle_middles.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/count/lane_cycles.cpp"
#include <hwy/foreach_target.h>

#include "kernels/graph/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace hombound::HWY_NAMESPACE {

#if !HOMBOUND_VECTORS

Vertex lane_count() { return 1; }
void count_in_lanes(const Oriented& /*graph*/, const CycleRequest& /*request*/, Vertex /*begin*/,
                    Vertex /*end*/, std::uint16_t* /*rows*/, Sums& /*sums*/) {}

#else

namespace {

constexpr std::size_t kLanes = hn::MaxLanes(Shorts());
static_assert(LaneCycles::kMostLanes % kLanes == 0);
// Vertices are swept in pieces, whose queue of unread tails stays in the first-level cache.
constexpr Vertex kPiece = 256;

// The sum of the lanes' products, spread over 64-bit lanes.
HWY_INLINE hn::Vec<Words> dot(hn::Vec<Shorts> a, hn::Vec<Shorts> b) {
  return widen(multiply_pairs(a, b));
}

// The sums by end for the vertices of a piece, in rounds of chunks as in lone_cycles.cpp. Clears
// their rows, which no higher piece reads.
void sweep_piece(const HigherChunks& chunks, Vertex begin, Vertex end, Vertex limit,
                 std::int16_t* rows, Sums& sums) {
  const auto row = [rows](std::size_t v) HWY_ATTR { return hn::Load(Shorts(), rows + v * kLanes); };
  const auto sum_of = [&](const auto& ids) HWY_ATTR {
    auto sum = row(ids[0]);
    for (std::size_t i = 1; i < ids.size(); ++i) sum += row(ids[i]);
    return sum;
  };
  struct Unread {
    std::uint32_t tail;
    Vertex end;
  };
  std::array<Unread, kPiece + 1> queue;
  Unread* last = queue.data();
  for (Vertex b = begin; b < end; ++b) {
    last->end = b;
    last += static_cast<std::size_t>(!hn::AllFalse(Shorts(), row(b) > hn::Zero(Shorts())));
  }
  auto five_cycles = hn::Zero(Words());
  auto four_cycles = hn::Zero(Words());
  auto degrees = hn::Zero(Words());
  const Head* heads = chunks.heads.data();
  const Tail* tails = chunks.tails.data();
  for (const Unread unread : std::span(queue.data(), std::exchange(last, queue.data()))) {
    const Head& head = heads[unread.end];
    const auto here = row(unread.end);
    five_cycles += dot(here, sum_of(head.ids));
    const auto pairs = dot(here, here - hn::Set(Shorts(), 1));
    four_cycles += pairs;
    degrees += multiply_low(pairs, hn::Set(Words(), head.degree));
    *last = {head.tail, unread.end};
    last += static_cast<std::size_t>(head.ids.back() < limit);
  }
  while (last != queue.data()) {
    for (const Unread unread : std::span(queue.data(), std::exchange(last, queue.data()))) {
      const Tail& tail = tails[unread.tail];
      five_cycles += dot(row(unread.end), sum_of(tail.ids));
      *last = {unread.tail + 1, unread.end};
      last += static_cast<std::size_t>(tail.ids.back() < limit);
    }
  }
  std::fill(rows + begin * kLanes, rows + end * kLanes, 0);
  sums[kFourCycles] += total(four_cycles) / 2;
  sums[kFourCycleDegrees] += total(degrees);
  sums[kCycle5] += Count{10} * total(five_cycles);
}

}  // namespace

Vertex lane_count() { return kLanes; }

void count_in_lanes(const Oriented& graph, const CycleRequest& request, Vertex begin, Vertex end,
                    std::uint16_t* rows, Sums& sums) {
  for (Vertex top = begin; top < end; ++top) {
    std::uint16_t* lane = rows + (top - begin);
    const Arc first = graph.csr.offsets[top];
    const Arc split = graph.split[top];
    for (Arc arc = first; arc < split; ++arc) {
      __builtin_prefetch(graph.before(std::min(arc + 4, split - 1)).data());
      in_fours(graph.before(arc), [lane](Vertex b) { return ++lane[b * kLanes]; });
    }
    sum_by_middle<kLanes>(graph, request, top, first, split, lane, sums);
  }
  for (Vertex b = 0; b < end; b += kPiece) {
    sweep_piece(graph.chunks, b, std::min(b + kPiece, end), end,
                reinterpret_cast<std::int16_t*>(rows), sums);
  }
}

#endif

}  // namespace hombound::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hombound {
namespace {

// The sum of a tail's rows must fit a signed 16-bit lane.
constexpr std::uint32_t kMostDegree = INT16_MAX / kTailIds;
// Each thread has its own rows. More would miss the cache, and swept_tops.hpp takes over.
constexpr Vertex kMostRows = 1 << 19;
// A sweep reads every row, so the batch needs this many walks for each.
constexpr double kWalksPerRow = 1.5;

}  // namespace

LaneCycles::LaneCycles(const Oriented& graph, const CycleRequest& request,
                       const Execution& execution)
    : graph_(graph),
      request_(request),
      target_(execution.vector_target),
      width_(HOMBOUND_DISPATCH(target_, lane_count)()) {}

bool LaneCycles::fits_cache(const Csr& csr) { return csr.vertex_count() <= kMostRows; }

bool LaneCycles::pays(Vertex begin, Vertex end) const {
  const Csr& csr = graph_.csr;
  if (end - begin < 2 || !request_.five || request_.near_pairs != nullptr ||
      csr.degree(end - 1) > kMostDegree || !fits_cache(csr)) {
    return false;
  }
  const auto needed = static_cast<std::size_t>(kWalksPerRow * end);
  if (std::size_t{csr.offsets[end] - csr.offsets[begin]} * csr.degree(end - 1) <= needed) {
    return false;
  }
  std::size_t walks = 0;
  for (Vertex top = begin; top < end && walks <= needed; ++top) {
    for (Arc arc = csr.offsets[top]; arc < graph_.split[top]; ++arc) {
      walks += scalar(graph_.before(arc).size());
    }
  }
  return walks > needed;
}

void LaneCycles::visit(Vertex begin, Vertex end, Sums& sums) {
  std::uint16_t* rows = rows_.at_least((std::size_t{graph_.csr.vertex_count()} + 1) * width_);
  HOMBOUND_DISPATCH(target_, count_in_lanes)(graph_, request_, begin, end, rows, sums);
}

}  // namespace hombound
#endif
