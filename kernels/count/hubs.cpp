// A triple with x common neighbours lies among the common neighbours of x(x-1)/2 pairs, and x is
// the population count of three bit columns. That is linear in the graph, where walking is not.
#include "kernels/count/hubs.hpp"

#include <cstdint>

#include "kernels/base/dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/count/hubs.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace hombound::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// The columns are aligned and hold a whole number of vectors.
std::uint64_t count_in_all(const Word* a, const Word* b, const Word* c, std::size_t words) {
  const hn::ScalableTag<Word> d;
  auto counts = hn::Zero(d);
  for (std::size_t w = 0; w < words; w += hn::Lanes(d)) {
    counts += hn::PopulationCount(hn::Load(d, a + w) & hn::Load(d, b + w) & hn::Load(d, c + w));
  }
  return hn::GetLane(hn::SumOfLanes(d, counts));
}

}  // namespace hombound::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hombound {
namespace {

struct Columns {
  Buffer<Word> bits;
  std::size_t words;

  [[nodiscard]] const Word* of(std::size_t hub) const { return bits.data() + hub * words; }
};

// One bit for each vertex with three hubs or more.
Columns transpose(const Hubs& hubs, std::size_t hub_count) {
  Buffer<Word> rows(hubs.masks.size());
  const auto keep = [&](std::size_t v, auto emit) {
    const Word rest = hubs.masks[v] & (hubs.masks[v] - 1);
    if ((rest & (rest - 1)) != 0) emit(0, hubs.masks[v]);
  };
  const std::size_t count = distribute(rows.size(), 1, keep, rows.data()).back();
  const std::size_t words = (words_for(count) + 7) / 8 * 8;
  Columns columns{Buffer<Word>(hub_count * words), words};
  parallel_ranges(count, 4096, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      for (Word rest = rows[i]; rest != 0; rest &= rest - 1) {
        columns.bits[static_cast<std::size_t>(std::countr_zero(rest)) * words + i / 64] |=
            bit_at(i);
      }
    }
  });
  return columns;
}

std::uint64_t pairs_among(std::uint64_t count) { return count * (count - 1) / 2; }

}  // namespace

Vertex first_hub(const Csr& csr, std::uint32_t min_degree) {
  const Vertex lowest = csr.vertex_count() - std::min(kMostHubs, csr.vertex_count());
  Vertex first = csr.vertex_count();
  while (first > lowest && csr.degree(first - 1) >= min_degree) --first;
  return first;
}

Hubs::Hubs(const Csr& csr, std::uint32_t min_degree, const Execution& execution)
    : first(first_hub(csr, min_degree)) {
  const Vertex vertices = csr.vertex_count();
  if (first == vertices) return;
  masks = Buffer<Word>(std::size_t{vertices} + 16);  // room for whole vectors past the end
  for_each_block(csr, unshared(execution), [&](Vertex begin, Vertex end, std::size_t /*worker*/) {
    for (Vertex v = begin; v < end; ++v) {
      const auto list = csr.neighbours(v);
      for (auto w = list.rbegin(); w != list.rend() && *w >= first; ++w) {
        masks[v] |= bit_at(*w - first);
      }
    }
  });
}

Sums sum_hub_triples(const Csr& csr, const Hubs& hubs, const Execution& execution) {
  const std::size_t count = csr.vertex_count() - hubs.first;
  if (count < 3) return {};
  const auto count_common = HOMBOUND_DISPATCH(execution.vector_target, count_in_all);
  const Columns columns = transpose(hubs, count);
  const Word* adjacent = hubs.link().bits;
  SharedSums total;
  parallel_tasks(count, [&](std::size_t task, std::size_t /*worker*/) {
    if (!owns(execution.share, task)) return;
    const std::size_t a = count - 1 - task;
    Sums sums;
    for (std::size_t b = 0; b < a; ++b) {
      for (std::size_t c = 0; c < b; ++c) {
        const std::uint64_t common =
            count_common(columns.of(a), columns.of(b), columns.of(c), columns.words);
        if (common < 2) continue;
        const auto common_hubs =
            static_cast<unsigned>(std::popcount(adjacent[a] & adjacent[b] & adjacent[c]));
        const Count pairs = pairs_among(common) - pairs_among(common_hubs);
        const Word edges = (adjacent[a] >> b & 1) + (adjacent[a] >> c & 1) + (adjacent[b] >> c & 1);
        sums[kCommonTriples] += 6 * pairs;
        sums[kCommonTriplesWithEdge] += 2 * pairs * edges;
        sums[kWheels] += 2 * pairs * pairs_among(edges);
      }
    }
    total.add(sums);
  });
  return total.total();
}

}  // namespace hombound
#endif
