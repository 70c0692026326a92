#include "kernels/count/lone_cycles.hpp"

#include <algorithm>
#include <cstdint>
#include <cstring>

#include "kernels/count/cycle_middles.hpp"

namespace hombound {
namespace {

// Lists of this mean length or less are joined first: a copy costs less than two mispredictions.
constexpr std::size_t kJoinableList = 16;
// The joined walks stay in the first-level cache.
constexpr std::size_t kMostJoined = 2048;
constexpr std::size_t kCopyStride = 8;
// With a walk for every two vertices, finding the ends in the table is cheaper than listing them.
constexpr std::size_t kVerticesPerWalk = 2;
// Ends are summed in pieces, whose queue of unread tails stays in the first-level cache.
constexpr std::size_t kPiece = 512;
// A top with more ends shares them with idle threads.
constexpr std::size_t kEndsPerTask = 65536;
// Heads are fetched this many ends ahead, which covers a read from memory.
constexpr std::size_t kAhead = 16;
// With more vertices, what is read of each end outgrows the cache and the table of pages. Ends in
// ascending order share both, if there are enough of them.
constexpr std::size_t kMostUnsortedVertices = 1 << 18;
constexpr std::size_t kFewestSortedEnds = 2048;
// A cell's mark lies above any sum of a chunk's walk counts. Narrow sums hold eight marks too.
constexpr unsigned kNarrowShift = 28;
constexpr unsigned kWideShift = 31;

// The sums by end, for at most kPiece ends. Every list gives its head first; then the lists that
// go on below `limit` give one tail each, round after round, so no branch depends on a list.
// With kMarks, marked[i] becomes the number of marked neighbours of ends[i].
template <bool kWide, bool kMarks>
void sum_piece(const HigherChunks& chunks, const std::uint32_t* walks, std::span<const Vertex> ends,
               Vertex limit, std::uint32_t* marked, Sums& sums) {
  using Sum = std::conditional_t<kWide, std::uint64_t, std::uint32_t>;
  using Total = std::conditional_t<kWide, Count, std::uint64_t>;
  constexpr unsigned kShift = kWide ? kWideShift : kNarrowShift;
  constexpr Sum kCounts = kMarks ? (Sum{1} << kShift) - 1 : ~Sum{0};
  const auto sum_of = [walks](const auto& ids) {
    Sum sum = 0;
    for (const Vertex id : ids) sum = scalar<Sum>(sum + walks[id]);
    return sum;
  };
  struct Unread {
    std::uint32_t tail;
    std::uint32_t end;  // with kMarks its place in `ends`, and else its walks
  };
  std::array<Unread, kPiece + 1> queue;
  Unread* last = queue.data();
  const Head* heads = chunks.heads.data();
  const Tail* tails = chunks.tails.data();
  Total five_cycles = 0;
  Total four_cycles = 0;
  Count degrees = 0;
  for (std::uint32_t i = 0; i < ends.size(); ++i) {
    __builtin_prefetch(heads + ends.data()[i + kAhead]);
    const Head& head = heads[ends[i]];
    const std::uint64_t here = walks[ends[i]];
    const Sum sum = sum_of(head.ids);
    five_cycles += here * (sum & kCounts);
    four_cycles += here * (here - 1);
    degrees += Count{here * (here - 1)} * head.degree;
    if constexpr (kMarks) marked[i] = static_cast<std::uint32_t>(sum >> kShift);
    __builtin_prefetch(tails + head.tail);
  }
  // Apart from the loop above, whose loads would wait for these stores.
  for (std::uint32_t i = 0; i < ends.size(); ++i) {
    const Head& head = heads[ends[i]];
    *last = {head.tail, kMarks ? i : walks[ends[i]]};
    last += static_cast<std::size_t>(head.ids.back() < limit);
  }
  while (last != queue.data()) {
    for (const Unread unread : std::span(queue.data(), std::exchange(last, queue.data()))) {
      const Tail& tail = tails[unread.tail];
      __builtin_prefetch(&tail + 1);
      const Sum sum = sum_of(tail.ids);
      const std::uint64_t here = kMarks ? walks[ends[unread.end]] : unread.end;
      five_cycles += here * (sum & kCounts);
      if constexpr (kMarks) marked[unread.end] += static_cast<std::uint32_t>(sum >> kShift);
      *last = {unread.tail + 1, unread.end};
      last += static_cast<std::size_t>(tail.ids.back() < limit);
    }
  }
  sums[kFourCycles] += four_cycles / 2;
  sums[kFourCycleDegrees] += degrees;
  sums[kCycle5] += Count{10} * five_cycles;
}

// Counts a walk to each of the ends, and lists those that had none.
HOMBOUND_INLINE void arrive(std::span<const Vertex> ends, std::uint32_t* walks, Vertex*& listed) {
  const auto list_if_new = [&](Vertex b, std::uint32_t before) {
    *listed = b;
    listed += static_cast<std::size_t>(before == 0);
  };
  in_fours(
      ends, [walks](Vertex b) { return walks[b]++; }, list_if_new);
}

// By the two highest digits of numbers below `bound`.
void sort_roughly(std::span<Vertex> values, Vertex bound, Vertex* spare) {
  constexpr unsigned kDigitBits = 10;
  constexpr Vertex kDigits = 1U << kDigitBits;
  const unsigned low = std::max<unsigned>(std::bit_width(bound), 2 * kDigitBits) - 2 * kDigitBits;
  std::array<std::array<std::uint32_t, kDigits>, 2> cursors{};
  for (const Vertex v : values) {
    ++cursors[0][(v >> low) % kDigits];
    ++cursors[1][v >> (low + kDigitBits)];
  }
  for (auto& counts : cursors)
    std::exclusive_scan(counts.begin(), counts.end(), counts.begin(), 0U);
  for (const Vertex v : values) spare[cursors[0][(v >> low) % kDigits]++] = v;
  for (const Vertex v : std::span(spare, values.size())) {
    values[cursors[1][v >> (low + kDigitBits)]++] = v;
  }
}

}  // namespace

LoneCycles::LoneCycles(const Oriented& graph, const CycleRequest& request,
                       const Execution& execution, const Thresholds& thresholds)
    : graph_(graph),
      csr_(graph.csr),
      request_(request),
      wide_degree_(thresholds.wide_degree),
      sum_near_pairs_(near_pair_summer(execution.vector_target)),
      walks_(std::size_t{csr_.vertex_count()} + 1),
      ends_(csr_.vertex_count() / kVerticesPerWalk + kMostJoined + kAhead + 1),
      joined_(kMostJoined + kCopyStride),
      degree_weights_(joined_.size()),
      triangle_weights_(joined_.size()) {}

void LoneCycles::visit(Vertex top, Sums& sums) {
  const Arc first = csr_.offsets[top];
  const Arc split = graph_.split[top];
  std::size_t total = 0;
  for (Arc arc = first; arc < split; ++arc) {
    const Arc begin = csr_.offsets[csr_.targets[arc]];
    __builtin_prefetch(csr_.targets.data() + begin);
    if (request_.on_arc != nullptr) __builtin_prefetch(request_.on_arc + begin);
    total += scalar(graph_.mirror[arc] - begin);
  }
  if (total == 0) return;

  std::optional<std::span<const Vertex>> ends;
  if (total <= std::min(kMostJoined, kJoinableList * (split - first)) &&
      csr_.degree(top) < wide_degree_) {
    ends = walk_joined(top, sums);
  } else {
    if (total * kVerticesPerWalk < top) {
      ends = walk_lists(top);
    } else {
      walk_unlisted(top);
    }
    sum_middles(top, sums);
  }

  std::uint32_t* const walks = walks_.data();
  if (request_.near_pairs == nullptr) {
    sum_all_ends(top, ends, sums);
  } else {
    for (const Vertex v : graph_.higher(top)) walks[v] = 1U << mark_shift(top);
    near_pairs_.clear();
    sum_all_ends(top, ends, sums);
    sum_near_pairs_(*request_.near_pairs, top, near_pairs_, walks, mark_shift(top), sums);
    for (const Vertex v : csr_.neighbours(top)) walks[v] = 0;
  }
  if (ends) {
    in_fours(*ends, [walks](Vertex b) { return walks[b] = 0; });
  } else {
    std::fill_n(walks, top, 0);
  }
}

unsigned LoneCycles::mark_shift(Vertex top) const {
  return csr_.degree(top) < wide_degree_ ? kNarrowShift : kWideShift;
}

// Includes the sums by middle.
std::span<const Vertex> LoneCycles::walk_joined(Vertex top, Sums& sums) {
  const Vertex* targets = csr_.targets.data();
  // Without triangles any readable weights will do, as their sum is not used.
  const std::uint32_t* on_arc = request_.on_arc != nullptr ? request_.on_arc : targets;
  Vertex* const joined = joined_.data();
  std::uint32_t* const degree_weights = degree_weights_.data();
  std::uint32_t* const triangle_weights = triangle_weights_.data();
  const Arc first = csr_.offsets[top];
  const Arc split = graph_.split[top];
  std::size_t total = 0;
  for (Arc arc = first; arc < split; ++arc) {
    using Lanes = std::uint32_t __attribute__((vector_size(kCopyStride * sizeof(Vertex))));
    const std::size_t begin = csr_.offsets[targets[arc]];
    const std::size_t size = graph_.mirror[arc] - begin;
    const Lanes degrees = Lanes{} + (2 * csr_.degree(targets[arc]) + csr_.degree(top));
    const std::uint32_t near = on_arc[arc];
    std::size_t done = 0;
    do {
      Lanes triangles;
      std::memcpy(&triangles, on_arc + begin + done, sizeof(Lanes));
      triangles += near;
      std::memcpy(joined + total + done, targets + begin + done, sizeof(Lanes));
      std::memcpy(triangle_weights + total + done, &triangles, sizeof(Lanes));
      std::memcpy(degree_weights + total + done, &degrees, sizeof(Lanes));
    } while ((done += kCopyStride) < size);
    total += size;
  }
  std::uint32_t* const walks = walks_.data();
  Vertex* last = ends_.data();
  arrive({joined, total}, walks, last);
  const Head* heads = graph_.chunks.heads.data();
  std::uint64_t degrees = 0;
  std::uint64_t triangles = 0;
  for (std::size_t k = 0; k < total; ++k) {
    __builtin_prefetch(heads + joined[k]);
    const std::uint64_t others = scalar(walks[joined[k]] - 1);
    degrees += others * degree_weights[k];
    triangles += others * triangle_weights[k];
  }
  std::uint64_t arcs_among_lower = 0;
  for (Arc arc = first; arc < split; ++arc) arcs_among_lower += scalar(walks[targets[arc]]);
  sums[kFourCycleDegrees] += degrees;
  if (request_.on_arc != nullptr) sums[kFourCycleTriangles] += triangles;
  sums[kCycle5] += folded_five_cycles(graph_, top, arcs_among_lower);
  return {ends_.data(), last};
}

std::span<const Vertex> LoneCycles::walk_lists(Vertex top) {
  std::uint32_t* const walks = walks_.data();
  Vertex* last = ends_.data();
  for (Arc arc = csr_.offsets[top], split = graph_.split[top]; arc < split; ++arc) {
    __builtin_prefetch(graph_.before(std::min(arc + 4, split - 1)).data());
    arrive(graph_.before(arc), walks, last);
  }
  const std::span<Vertex> ends(ends_.data(), last);
  if (csr_.vertex_count() > kMostUnsortedVertices && ends.size() >= kFewestSortedEnds) {
    sort_roughly(ends, top, spare_ends_.at_least(ends.size()));
  }
  return ends;
}

void LoneCycles::walk_unlisted(Vertex top) {
  std::uint32_t* const walks = walks_.data();
  for (Arc arc = csr_.offsets[top], split = graph_.split[top]; arc < split; ++arc) {
    __builtin_prefetch(graph_.before(std::min(arc + 4, split - 1)).data());
    in_fours(graph_.before(arc), [walks](Vertex b) { return ++walks[b]; });
  }
}

void LoneCycles::sum_middles(Vertex top, Sums& sums) const {
  const auto sum_arcs = [&](Arc first, Arc last, Sums& part) {
    sum_by_middle<1>(graph_, request_, top, first, last, walks_.data(), part);
  };
  sum_in_parts(csr_.offsets[top], graph_.split[top], kHeavyDegree, sums, sum_arcs);
}

// `ends` must be readable for kAhead more entries.
void LoneCycles::sum_ends(Vertex top, std::span<const Vertex> ends, Sums& sums,
                          std::vector<NearPair>& pairs) const {
  const std::uint32_t* walks = walks_.data();
  const bool wide = mark_shift(top) == kWideShift;
  for (; !ends.empty(); ends = ends.subspan(std::min(kPiece, ends.size()))) {
    const std::span<const Vertex> piece = ends.first(std::min(kPiece, ends.size()));
    if (request_.near_pairs == nullptr) {
      (wide ? sum_piece<true, false> : sum_piece<false, false>)(graph_.chunks, walks, piece,
                                                                request_.five ? top : 0, nullptr,
                                                                sums);
      continue;
    }
    std::array<std::uint32_t, kPiece> marked;
    (wide ? sum_piece<true, true>
          : sum_piece<false, true>)(graph_.chunks, walks, piece,
                                    std::max(top, csr_.neighbours(top).back()), marked.data(),
                                    sums);
    std::array<NearPair, kPiece> found;
    std::size_t count = 0;
    for (std::size_t i = 0; i < piece.size(); ++i) {
      found[count] = {piece[i], marked[i]};
      count += static_cast<std::size_t>(walks[piece[i]] + marked[i] >= 3);
    }
    pairs.insert(pairs.end(), found.data(), found.data() + count);
  }
}

// Without a list, the ends are the vertices below the top that have a walk.
void LoneCycles::sum_all_ends(Vertex top, std::optional<std::span<const Vertex>> ends, Sums& sums) {
  if (ends && ends->size() <= kEndsPerTask) return sum_ends(top, *ends, sums, near_pairs_);
  std::mutex mutex;
  parallel_ranges(ends ? ends->size() : top, kEndsPerTask, [&](std::size_t begin, std::size_t end) {
    Sums part;
    std::vector<NearPair> pairs;
    if (ends) {
      sum_ends(top, ends->subspan(begin, end - begin), part, pairs);
    } else {
      const std::uint32_t* walks = walks_.data();
      std::array<Vertex, 4 * kPiece + kAhead> found{};
      while (begin < end) {
        std::size_t count = 0;
        for (const std::size_t stop = std::min(end, begin + 4 * kPiece); begin < stop; ++begin) {
          found[count] = static_cast<Vertex>(begin);
          count += static_cast<std::size_t>(walks[begin] != 0);
        }
        sum_ends(top, {found.data(), count}, part, pairs);
      }
    }
    const std::lock_guard lock(mutex);
    sums += part;
    near_pairs_.insert(near_pairs_.end(), pairs.begin(), pairs.end());
  });
}

}  // namespace hombound
