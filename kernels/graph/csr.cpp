// Builds adjacency lists without atomics: one parallel counting sort splits the arcs into buckets
// that fit the cache, and each bucket is then radix sorted by one thread.
#include "kernels/graph/csr.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <numeric>
#include <stdexcept>

#include "kernels/base/inline.hpp"
#include "kernels/base/parallel.hpp"

namespace hombound {
namespace {

using Key = std::uint64_t;  // source, then target

constexpr Vertex kNoVertex = ~Vertex{0};
// So many pairs' ends are looked up together, so that their cache misses overlap.
constexpr std::size_t kPairsInStep = 64;
constexpr unsigned kMaxDigitBits = 11;
constexpr std::size_t kGiantBucket = std::size_t{1} << 19;

struct SortScratch {
  Buffer<Key> spare;
  Buffer<Arc> cursors;
};

// A list while it is filled.
struct Filling {
  Arc end;
  Vertex last;
};

// Returns the keys ordered by target, either in place or in the scratch space.
const Key* sort_by_target(std::span<Key> keys, unsigned bits, SortScratch& scratch) {
  // A hub's list would keep one thread busy while many wait.
  if (keys.size() > kGiantBucket && worker_count() > 4) {
    parallel_sort(keys);
    return keys.data();
  }
  const unsigned passes = (bits + kMaxDigitBits - 1) / kMaxDigitBits;
  Key* from = keys.data();
  Key* to = scratch.spare.at_least(keys.size());
  for (unsigned pass = 0; pass < passes; ++pass) {
    const unsigned width = (bits + passes - 1) / passes;
    const unsigned shift = pass * width;
    const Vertex mask = (1U << width) - 1;
    const auto digit = [=](Key key) { return (static_cast<Vertex>(key) >> shift) & mask; };
    Arc* cursors = scratch.cursors.at_least(mask + 1);
    std::fill_n(cursors, mask + 1, 0);
    const std::span<const Key> all(from, keys.size());
    const auto advance = [=](Key key) { return cursors[digit(key)]++; };
    in_fours(all, advance);
    std::exclusive_scan(cursors, cursors + mask + 1, cursors, Arc{0});
    in_fours(all, advance, [to](Key key, Arc place) { to[place] = key; });
    std::swap(from, to);
  }
  return from;
}

// Fills the lists of the sources that occur in `keys`, without repeats.
void fill_lists(std::span<Key> keys, Csr& csr, Filling* fillings, SortScratch& scratch) {
  const auto bits = static_cast<unsigned>(std::bit_width(csr.vertex_count()));
  const auto take_place = [fillings](Key key) {
    Filling& list = fillings[key >> 32];
    const auto target = static_cast<Vertex>(key);
    list = {list.end + static_cast<Arc>(list.last != target), target};
    return list.end - 1;
  };
  Vertex* const targets = csr.targets.data();
  in_fours(std::span(sort_by_target(keys, bits, scratch), keys.size()), take_place,
           [targets](Key key, Arc place) { targets[place] = static_cast<Vertex>(key); });
}

Csr without_gaps(Csr padded, const Buffer<Filling>& fillings) {
  const Vertex count = padded.vertex_count();
  Csr csr{Buffer<Arc>(padded.offsets.size()), {}, 0};
  prefix_sums(
      count, [&](std::size_t v) { return fillings[v].end - padded.offsets[v]; },
      csr.offsets.data());
  const bool repeats = csr.arc_count() != padded.arc_count();
  csr.targets = repeats ? Buffer<Vertex>(csr.arc_count()) : std::move(padded.targets);
  const std::vector<Vertex> cuts = cut_into_blocks(csr, 256, kLightGrain, 1);
  std::vector<std::uint32_t> largest(cuts.size());
  parallel_tasks(cuts.size() - 1, [&](std::size_t block, std::size_t /*worker*/) {
    std::uint32_t most = 0;
    for (Vertex v = cuts[block + 1]; v < cuts[block]; ++v) most = std::max(most, csr.degree(v));
    largest[block] = most;
    if (!repeats) return;
    for (Vertex v = cuts[block + 1]; v < cuts[block]; ++v) {
      std::copy_n(padded.targets.data() + padded.offsets[v], csr.degree(v),
                  csr.targets.data() + csr.offsets[v]);
    }
  });
  csr.max_degree = *std::max_element(largest.begin(), largest.end());
  return csr;
}

}  // namespace

std::size_t id_bound(std::span<const Pair> pairs) {
  if (pairs.size() > kMaxPairs) throw std::length_error("more than 2,000,000,000 pairs");
  std::vector<Vertex> largest(pairs.size() / kLightGrain + 1);
  parallel_ranges(pairs.size(), kLightGrain, [&](std::size_t begin, std::size_t end) {
    Vertex top = 0;
    for (std::size_t i = begin; i < end; ++i) {
      top = std::max(top, std::max(pairs[i].first, pairs[i].second));
    }
    largest[begin / kLightGrain] = top;
  });
  return pairs.empty() ? 0 : std::size_t{*std::max_element(largest.begin(), largest.end())} + 1;
}

bool ids_are_sparse(std::size_t bound, std::size_t pairs) { return bound > 2 * pairs + 65536; }

Buffer<std::uint32_t> count_arcs(std::span<const Pair> pairs, std::size_t bound, Arcs arcs) {
  using Tally = Buffer<std::uint32_t>;
  PerWorker<Tally> tallies;
  const std::size_t grain = 2 * kLightGrain;
  parallel_tasks(pairs.size() / grain + 1, [&](std::size_t task, std::size_t worker) {
    std::uint32_t* tally = tallies.get(worker, bound).data();
    const std::size_t end = std::min(pairs.size(), (task + 1) * grain);
    for (std::size_t i = task * grain; i < end; ++i) {
      const auto [a, b] = pairs[i];
      if (arcs == Arcs::kBoth && a == b) continue;
      if (arcs != Arcs::kBackward) ++tally[a];
      if (arcs != Arcs::kForward) ++tally[b];
    }
  });
  std::vector<Tally> parts;
  tallies.for_each([&](Tally& tally) { parts.push_back(std::move(tally)); });
  parallel_ranges(bound, kLightGrain, [&](std::size_t begin, std::size_t end) {
    for (std::size_t part = 1; part < parts.size(); ++part) {
      for (std::size_t id = begin; id < end; ++id) parts[0][id] += parts[part][id];
    }
  });
  return std::move(parts[0]);
}

Csr build_csr(std::span<const Pair> pairs, Arcs arcs, std::span<const std::uint32_t> degrees,
              std::span<const Vertex> order) {
  Csr csr{Buffer<Arc>(order.size() + 1), {}, 0};
  prefix_sums(
      order.size(), [&](std::size_t v) { return degrees[order[v]]; }, csr.offsets.data());
  const Arc total = csr.arc_count();
  const auto bucket_shift = static_cast<unsigned>(std::max<int>(13, std::bit_width(total / 2048)));

  struct Label {
    Vertex vertex;
    std::uint32_t bucket;
  };
  Buffer<Label> labels(degrees.size());
  parallel_ranges(order.size(), kLightGrain, [&](std::size_t begin, std::size_t end) {
    for (std::size_t v = begin; v < end; ++v) {
      labels[order[v]] = {static_cast<Vertex>(v), csr.offsets[v] >> bucket_shift};
    }
  });
  Buffer<Key> keys(total);
  const std::size_t buckets = (total >> bucket_shift) + 1;
  const auto emit_keys = [pairs, arcs, label = labels.data()](std::size_t step, auto emit) {
    const std::size_t first = step * kPairsInStep;
    const std::size_t count = std::min(kPairsInStep, pairs.size() - first);
    std::array<std::array<Label, 2>, kPairsInStep> ends;
    for (std::size_t i = 0; i < count; ++i) {
      ends[i] = {label[pairs[first + i].first], label[pairs[first + i].second]};
    }
    for (std::size_t i = 0; i < count; ++i) {
      if (arcs == Arcs::kBoth && pairs[first + i].first == pairs[first + i].second) continue;
      const auto [a, b] = ends[i];
      if (arcs != Arcs::kBackward) emit(a.bucket, Key{a.vertex} << 32 | b.vertex);
      if (arcs != Arcs::kForward) emit(b.bucket, Key{b.vertex} << 32 | a.vertex);
    }
  };
  const std::vector<std::size_t> starts =
      distribute((pairs.size() + kPairsInStep - 1) / kPairsInStep, buckets, emit_keys, keys.data(),
                 kLightGrain / kPairsInStep);
  labels = {};

  csr.targets = Buffer<Vertex>(total);
  Buffer<Filling> fillings(order.size());
  parallel_ranges(order.size(), kLightGrain, [&](std::size_t begin, std::size_t end) {
    for (std::size_t v = begin; v < end; ++v) fillings[v] = {csr.offsets[v], kNoVertex};
  });
  PerWorker<SortScratch> scratch;
  parallel_tasks(buckets, [&](std::size_t task, std::size_t worker) {
    const std::size_t bucket = buckets - 1 - task;
    const std::size_t size = starts[bucket + 1] - starts[bucket];
    if (size == 0) return;
    fill_lists(keys.span().subspan(starts[bucket], size), csr, fillings.data(),
               scratch.get(worker));
  });
  keys = {};
  return without_gaps(std::move(csr), fillings);
}

std::vector<Vertex> cut_into_blocks(const Csr& csr, std::size_t blocks, std::size_t min_arcs,
                                    Vertex granule) {
  const std::size_t step = std::max(min_arcs, csr.arc_count() / blocks);
  std::vector<Vertex> cuts = {csr.vertex_count()};
  while (cuts.back() > 0) {
    const Vertex end = cuts.back();
    const Arc* offsets = csr.offsets.data();
    const std::size_t goal = offsets[end] > step ? offsets[end] - step : 0;
    const auto begin = std::lower_bound(offsets, offsets + end, goal) - offsets;
    const Vertex size = std::max<Vertex>(1, end - static_cast<Vertex>(begin));
    cuts.push_back(end - std::min(end, (size + granule - 1) / granule * granule));
  }
  return cuts;
}

}  // namespace hombound
